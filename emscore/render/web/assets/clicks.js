// Sends clicks to the page. st_folium's own report waits a quarter of a second, misses clicks on
// markers and cannot tell a second click on one spot from the first.
var emsClicks = (function () {
  "use strict";
  const DRAG_PX = 5;
  const KEPT = 20; // the page may be busy, so each message repeats the latest clicks

  function start(map) {
    const frame = map.getContainer();
    const mount = Math.random().toString(36).slice(2);
    let [clicks, count, pressed] = [[], 0, null];

    function spot(event) {
      const box = event.target.closest(".ems-stations")?.getBoundingClientRect();
      const middle = box && { clientX: box.x + box.width / 2, clientY: box.y + box.height / 2 };
      return map.wrapLatLng(map.mouseEventToLatLng(middle || event));
    }

    function send(event) {
      if (!pressed || event.detail > 1 || event.target.closest(".leaflet-control")) return;
      if (Math.hypot(event.clientX - pressed.x, event.clientY - pressed.y) > DRAG_PX) return;
      const { lng, lat } = spot(event);
      clicks = [...clicks, { id: `${mount}:${++count}`, place: [lng, lat] }].slice(-KEPT);
      const message = { type: "streamlit:setComponentValue", dataType: "json", value: { clicks } };
      window.parent.postMessage({ isStreamlitMessage: true, ...message }, "*");
    }

    map.doubleClickZoom.disable();
    frame.style.cursor = "crosshair";
    frame.addEventListener("pointerdown", (it) => (pressed = L.point(it.clientX, it.clientY)), true);
    frame.addEventListener("click", send, true);
  }

  return { start };
})();
