// A polygon tool. st_folium reads the group that `start` returns on Leaflet.draw's events.
var emsDrawing = (function () {
  "use strict";
  const { control, element } = emsLegend;
  const CLOSE_PX = 10;

  function start(map) {
    // Above the markers and deaf to the pointer, so that every click reaches the map.
    Object.assign(map.createPane("drawing").style, { zIndex: 620, pointerEvents: "none" });
    const renderer = L.svg({ pane: "drawing" });
    const look = { renderer, color: "#a3124f", weight: 2.5, fillOpacity: 0.12, interactive: false };
    const drawn = L.featureGroup([], { name: "drawings" }).addTo(map);
    const sketch = L.layerGroup().addTo(map);
    const guide = L.polyline([], { ...look, weight: 1.5, dashArray: "5 5" }).addTo(map);
    let corners = [];

    const panel = control(map, "ems-card ems-drawing", "bottomleft");
    const hint = element("p", "", panel);
    const warning = element("p", "ems-warning", panel);
    const button = (label, action) =>
      Object.assign(element("button", "", panel, label), { type: "button", onclick: action });
    const buttons = [button("Finish", finish), button("Undo", undo), button("Clear", clear)];

    function instruction() {
      if (corners.length >= 3) return "Add corners, then click the first one or press Finish.";
      if (corners.length) return "Click the next corner. An area needs three or more.";
      if (drawn.getLayers().length) return "Area drawn. Click the map to draw another.";
      return "Zoom to your area, then click its corners one by one.";
    }

    function refresh() {
      sketch.clearLayers();
      guide.setLatLngs([]);
      L.polyline(corners, look).addTo(sketch);
      corners.forEach((corner, i) => {
        const dot = { ...look, radius: i ? 4 : 7, fillColor: "#fff", fillOpacity: 1 };
        L.circleMarker(corner, dot).addTo(sketch);
      });
      hint.textContent = instruction();
      const nothing = !corners.length && !drawn.getLayers().length;
      [corners.length < 3, nothing, nothing].forEach((off, i) => (buttons[i].disabled = off));
    }

    function finish() {
      // The world repeats sideways; an area drawn on a copy belongs on the original.
      const turn = corners[0].lng - map.wrapLatLng(corners[0]).lng;
      const layer = L.polygon(corners, look).addTo(drawn);
      const unturned = L.polygon(corners.map(({ lat, lng }) => [lat, lng - turn]));
      layer.toGeoJSON = () => unturned.toGeoJSON();
      corners = [];
      map.fire("draw:created", { layer, layerType: "polygon" });
      refresh();
    }

    function erase(layers) {
      layers.forEach((layer) => drawn.removeLayer(layer));
      if (layers.length) map.fire("draw:deleted", { layers: L.layerGroup(layers) });
      refresh();
    }

    function undo() {
      erase(corners.pop() ? [] : drawn.getLayers().slice(-1));
    }

    function clear() {
      corners = [];
      erase(drawn.getLayers());
    }

    function addCorner({ latlng }) {
      const point = map.latLngToContainerPoint(latlng);
      const near = (corner) => map.latLngToContainerPoint(corner).distanceTo(point) < CLOSE_PX;
      if (corners.length && (near(corners[0]) || near(corners.at(-1)))) {
        if (corners.length >= 3) finish();
        return;
      }
      corners.push(latlng);
      refresh();
    }

    map.doubleClickZoom.disable();
    map.getContainer().classList.add("ems-pen");
    map.on("click", (event) => event.originalEvent.detail < 2 && addCorner(event));
    map.on("dblclick", () => corners.length >= 3 && finish());
    map.on("mousemove", ({ latlng }) => {
      if (corners.length) guide.setLatLngs([corners.at(-1), latlng, corners[0]]);
    });
    if (!map.ems.shared.zones) {
      const text = "The world map is out of reach. Without internet, upload a boundary file.";
      map.on("tilesmissing", () => (warning.textContent = text));
      map.on("tilesshown", () => (warning.textContent = ""));
    }
    refresh();
    return drawn;
  }

  return { start };
})();
