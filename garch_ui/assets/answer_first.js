// The browser's side of answer_first.py: ask for the answer first, and say when a chart is painted.
{
  const send = WebSocket.prototype.send;
  let socket;
  WebSocket.prototype.send = function (data) {
    // After a lost connection, the page is still there.
    if (socket !== this) send.call(this, socket ? "painted" : "answer first");
    socket = this;
    send.call(this, data);
  };
  const painted = () => socket.readyState === WebSocket.OPEN && socket.send("painted");
  const charts = document.getElementsByClassName("js-plotly-plot"), seen = new WeakSet();
  new MutationObserver(() => {
    const fresh = [...charts].filter(chart => !seen.has(chart));
    fresh.forEach(chart => seen.add(chart));
    if (fresh.length) requestAnimationFrame(() => setTimeout(painted));
  }).observe(document, {subtree: true, childList: true});

  // Other scripts must not hold up Plotly's: the controls' follow it, and then the long tables'.
  const preload = id => document.head.append(document.getElementById(id).content);
  document.querySelector('link[href*="PlotlyChart"]')?.addEventListener("load", () => {
    preload("gv-later");
    setTimeout(preload, 2000, "gv-last");
  });
}
