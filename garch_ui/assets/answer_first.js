// The browser's side of answer_first.py: ask for the answer first, and say when it is painted.
{
  const send = WebSocket.prototype.send;
  let socket;
  WebSocket.prototype.send = function (data) {
    if (!socket) send.call(socket = this, "answer first");
    send.call(this, data);
  };
  const painted = () => socket.readyState === WebSocket.OPEN && socket.send("painted");
  new MutationObserver((_, observer) => {
    if (!document.querySelector(".stMain .js-plotly-plot .main-svg")) return;
    observer.disconnect();
    requestAnimationFrame(() => setTimeout(painted));
  }).observe(document, {subtree: true, childList: true});

  // The controls' scripts are fetched while the chart is drawn, so as not to hold up Plotly's.
  const fetchLater = () => document.head.append(document.getElementById("gv-later").content);
  document.querySelector('link[href*="PlotlyChart"]')?.addEventListener("load", fetchLater);
}
