// The browser's half of chart.py. Streamlit calls the default export on each change of figure or
// theme, and shows what it throws in place of the chart, so an outdated chart never stays.
const charts = new WeakMap();
let plotlyLoaded;

export default async function ({ data, parentElement }) {
  if (!charts.has(parentElement)) charts.set(parentElement, new Chart(parentElement));
  const chart = charts.get(parentElement);
  await chart.show(data);
  return () => chart.remove();
}

class Chart {
  constructor(parent) {
    this.frame = parent.appendChild(document.createElement("div"));
    this.frame.className = "chart";
    this.plot = this.frame.appendChild(document.createElement("div"));
    this.resizing = new ResizeObserver(([{ contentRect }]) => this.fit(contentRect));
    this.resizing.observe(this.frame);
  }

  async show(data) {
    this.data = data;
    this.frame.ariaBusy = "true";
    await loadPlotly(data.plotly);
    await this.draw();
    this.frame.ariaBusy = "false";
  }

  async draw() {
    const { clientWidth: width, clientHeight: height } = this.frame;
    const theme = themeOf(this.frame);
    const wanted = this.data.figure + JSON.stringify(theme);
    // An unchanged chart keeps its zoom. One in a hidden tab is drawn once it has a size.
    if (!width || wanted === this.drawn) return;
    this.drawn = wanted;
    const { data, layout } = JSON.parse(this.data.figure);
    Object.assign(layout.template.layout, theme);
    this.config ??= configOf(this.frame, this.data.name);
    await Plotly.react(this.plot, data, { ...layout, width, height }, this.config);
  }

  async fit({ width, height }) {
    if (!width || !window.Plotly) return;
    await this.draw();
    const { layout } = this.plot;
    if (Math.abs(layout.width - width) >= 1 || Math.abs(layout.height - height) >= 1) {
      await Plotly.relayout(this.plot, { width, height });
    }
  }

  remove() {
    this.resizing.disconnect();
    Plotly.purge(this.plot);
  }
}

function loadPlotly(src) {
  plotlyLoaded ??= new Promise((onload, fail) => {
    const onerror = () => fail(new Error("The charts could not be loaded. Save, then reload."));
    document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
  });
  return plotlyLoaded;
}

function themeOf(element) {
  const style = getComputedStyle(element);
  const [red, green, blue] = style.color.match(/[\d.]+/g);
  const ink = (opacity) => `rgba(${red},${green},${blue},${opacity})`;
  const font = { family: style.fontFamily, size: 12, color: ink(0.75) };
  const axis = (standoff) => ({ title: { font: { size: 14 }, standoff } });
  return {
    font,
    xaxis: { ...axis(20), showgrid: false },
    yaxis: axis(24),
    margin: { pad: 8 },
    legend: { valign: "top", font: { color: ink(1) } },
    hoverlabel: {
      bgcolor: style.getPropertyValue("--st-background-color"),
      bordercolor: ink(0.2),
      font: { ...font, color: ink(1) },
    },
    modebar: { bgcolor: "rgba(0,0,0,0)", color: ink(0.4), activecolor: ink(0.9) },
  };
}

function configOf(frame, filename) {
  const fullScreen = {
    name: "fullScreen",
    title: "Full screen",
    icon: Plotly.Icons.autoscale,
    click: () => (document.fullscreenElement ? document.exitFullscreen() : frame.requestFullscreen()),
  };
  return {
    displaylogo: false,
    modeBarButtons: [["toImage", "zoom2d", "pan2d", "resetScale2d", fullScreen]],
    toImageButtonOptions: { filename },
  };
}
