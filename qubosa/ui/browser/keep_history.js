// Streamlit adds a history entry for every change of the link, so Back would have to walk through
// them all. Here only a change of page adds one.

export default function () {
  if (history.onePerPage) return;
  history.onePerPage = true;
  const push = history.pushState.bind(history);
  history.pushState = (state, title, url) => {
    const samePage = new URL(url, location.href).pathname === location.pathname;
    return samePage ? history.replaceState(state, title, url) : push(state, title, url);
  };
}
