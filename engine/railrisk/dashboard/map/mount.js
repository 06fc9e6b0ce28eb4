// Streamlit sends this file with each map in each run, so the rest is fetched apart, once.
export default async function (component) {
  const { urls, words } = component.data;
  const maps = await import(new URL(urls.code, document.baseURI)).catch(() => {
    throw new Error(words.notLoaded);
  });
  return maps.show(component);
}
