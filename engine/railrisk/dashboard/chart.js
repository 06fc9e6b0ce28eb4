// The browser's half of chart.py. Streamlit calls the default export on each change of figure or
// theme, and shows what it throws in place of the chart, so an outdated chart never stays.
const charts = new WeakMap();
const TITLE_PIXELS = 70;
let plotlyLoaded;

export default async function ({ data, parentElement }) {
  if (!charts.has(parentElement)) charts.set(parentElement, new Chart(parentElement));
  const chart = charts.get(parentElement);
  await chart.show(data);
  // Streamlit also calls this when a newer figure overtakes this one.
  return () => parentElement.isConnected || chart.remove();
}

class Chart {
  constructor(parent) {
    this.frame = parent.appendChild(document.createElement("div"));
    this.frame.className = "chart";
    this.plot = this.frame.appendChild(document.createElement("div"));
    this.resizing = new ResizeObserver(([{ contentRect }]) => this.fit(contentRect));
    this.resizing.observe(this.frame);
    this.sight = new IntersectionObserver(() => window.Plotly && this.show(this.data));
    this.sight.observe(this.frame);
    this.print = () => window.Plotly && this.draw({ evenOutOfSight: true });
    addEventListener("beforeprint", this.print);
  }

  async show(data) {
    this.data = data;
    this.frame.ariaBusy = "true";
    await loadPlotly(data.plotly, data.language.dictionary);
    await this.draw();
    this.frame.ariaBusy = "false";
  }

  async draw({ evenOutOfSight = false } = {}) {
    const { clientWidth: width, clientHeight: height } = this.frame;
    const theme = themeOf(this.frame);
    const wanted = this.data.figure + JSON.stringify([theme, this.data.language]);
    // An unchanged chart keeps its zoom.
    if (wanted === this.drawn) return;
    // One out of sight or in a hidden tab stays empty until it shows, and holds up no other.
    const { top, bottom } = this.frame.getBoundingClientRect();
    const inSight = width && (evenOutOfSight || (top <= innerHeight && bottom >= 0));
    if (!inSight) return this.hide();
    [this.plot.hidden, this.drawn] = [false, wanted];
    const { data, layout } = JSON.parse(this.data.figure);
    Object.assign(layout.template.layout, theme);
    // With another config, plotly draws all afresh.
    if (this.configFor !== this.data.png) [this.config, this.configFor] = [configOf(this), this.data.png];
    try {
      await Plotly.react(this.plot, data, { ...layout, width, height }, this.config);
    } catch (error) {
      // Streamlit does not replace a chart that fails on being scrolled to.
      this.hide();
      throw error;
    }
  }

  hide() {
    [this.plot.hidden, this.drawn] = [true, undefined];
  }

  async fit({ width, height }) {
    if (!width || !window.Plotly) return;
    await this.draw();
    if (this.plot.hidden) return;
    const { layout } = this.plot;
    if (Math.abs(layout.width - width) >= 1 || Math.abs(layout.height - height) >= 1) {
      await Plotly.relayout(this.plot, { width, height });
    }
  }

  // Dark on white whatever the page's theme, and as far as the user has zoomed.
  save(format) {
    const { data, layout } = structuredClone({ data: this.plot.data, layout: this.plot.layout });
    Object.assign(layout.template.layout, themeOf(this.frame, "rgb(20, 20, 20)"));
    const title = {
      text: `<b>${asText(headingAbove(this.frame))}</b><br><sub>${asText(this.data.footer)}</sub>`,
      font: { size: 16 },
      ...{ x: 0.02, xanchor: "left", y: 0.96, yanchor: "top" },
    };
    const margin = { ...layout.margin, t: (layout.margin?.t ?? 20) + TITLE_PIXELS };
    const size = { width: Math.max(layout.width, 800), height: layout.height + TITLE_PIXELS };
    return Plotly.downloadImage(
      { data, layout: { ...layout, ...size, title, margin, paper_bgcolor: "white" }, config: this.config },
      { format, ...size, filename: this.data.name, scale: format === "png" ? 2 : 1 },
    );
  }

  remove() {
    this.resizing.disconnect();
    this.sight.disconnect();
    removeEventListener("beforeprint", this.print);
    Plotly.purge(this.plot);
  }
}

function loadPlotly(src, words) {
  plotlyLoaded ??= new Promise((onload, fail) => {
    const onerror = () => fail(new Error(words["The charts could not be loaded. Save, then reload."]));
    document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
  });
  return plotlyLoaded;
}

// The last one before the chart, unless it heads a column that the chart is not in.
function headingAbove(frame) {
  const headings = [...(frame.closest(HOOKS.main) ?? document).querySelectorAll("h1, h2, h3")];
  const above = headings.findLast(
    (heading) =>
      heading.offsetParent &&
      heading.compareDocumentPosition(frame) & Node.DOCUMENT_POSITION_FOLLOWING &&
      (heading.closest(HOOKS.column)?.contains(frame) ?? true),
  );
  return above?.innerText.trim() ?? document.title;
}

// As `as_text` in charts/style.py.
function asText(text) {
  return text.replace(/[&<>${]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

function themeOf(element, colour) {
  const style = getComputedStyle(element);
  const [red, green, blue] = (colour ?? style.color).match(/[\d.]+/g);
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

function configOf(chart) {
  const { frame } = chart;
  const saving = (format, icon) => ({
    name: format,
    title: chart.data[format],
    icon,
    click: () => chart.save(format),
  });
  const saves = [saving("png", Plotly.Icons.camera), saving("svg", Plotly.Icons.disk)];
  const fullScreen = {
    name: "fullScreen",
    title: chart.data.language.dictionary["Full screen"],
    icon: Plotly.Icons.autoscale,
    click: () => (document.fullscreenElement ? document.exitFullscreen() : frame.requestFullscreen()),
  };
  return {
    displaylogo: false,
    locale: "own",
    locales: { own: chart.data.language },
    modeBarButtons: [[...saves, "zoom2d", "pan2d", "resetScale2d", fullScreen]],
  };
}
