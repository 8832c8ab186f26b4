// Draws what packing.py packs. Shapes share one canvas, where only layers with tooltips take the
// pointer, so a zone answers through the roads above it.
var emsMap = (function () {
  "use strict";
  const { control, element, marker, tooltip } = emsLegend;
  const LEGEND_PX = 215;
  const BUTTONS_PX = 54;
  const ROOM_FOR_LEGEND_PX = 560;
  const LARGEST_DOT_PX = 8; // larger markers are elements, so that they can carry text
  const MOST_TAB_STOPS = 60; // in a layer; past that, the tables are the quicker way
  const PLANE = L.extend({}, L.CRS.Simple, {
    distance: (a, b) => 1000 * L.CRS.Simple.distance(a, b), // the scale bar wants metres
  });

  function varints(text) {
    const bytes = atob(text);
    const numbers = [];
    for (let i = 0, value = 0, unit = 1; i < bytes.length; i++) {
      const byte = bytes.charCodeAt(i);
      value += (byte & 127) * unit;
      unit *= 128;
      if (byte < 128) {
        numbers.push(value % 2 ? -(value + 1) / 2 : value / 2);
        [value, unit] = [0, 1];
      }
    }
    return numbers;
  }

  function unpack(packed) {
    const [corners, moves] = [varints(packed.corners), varints(packed.moves)];
    let [path, move, x, y] = [0, 0, 0, 0];
    const corner = () => {
      x += moves[move++];
      y += moves[move++];
      return L.latLng(y * packed.step, x * packed.step);
    };
    const times = (length, make) => Array.from({ length }, make);
    return varints(packed.paths).map((count) => times(count, () => times(corners[path++], corner)));
  }

  const asHtml = (text) => element("span", "", null, text).innerHTML;

  function create(id, plain) {
    const map = L.map(id, {
      crs: plain ? PLANE : L.CRS.EPSG3857,
      renderer: L.canvas({ padding: 0.3, tolerance: 0 }),
      center: [0, 0],
      zoom: 1,
      minZoom: plain ? -20 : 0,
      maxZoom: plain ? 30 : 19,
      zoomSnap: 0,
      wheelPxPerZoomLevel: 30,
      trackResize: false,
    });
    map.getContainer().role = "group";
    map.getContainer().ariaLabel = "Map. The arrow keys move it, and plus and minus zoom.";
    map.attributionControl.setPrefix("Leaflet");
    L.control.scale({ imperial: false, maxWidth: 130 }).addTo(map);
    return map;
  }

  function settle(map, base) {
    const frame = map.getContainer();
    const legend = control(map, "ems-card ems-legend", "topright", "details");
    legend.hidden = true;
    element("summary", "", legend, "Legend");
    const state = (map.ems = { plain: base.plain, shared: {}, legend: element("div", "", legend) });
    for (const name in base.shared) state.shared[name] = unpack(base.shared[name]);
    for (const credit of base.credits) map.attributionControl.addAttribution(asHtml(credit));

    // The view follows the frame's size until the planner moves it.
    let moved = false;
    let fitting = false;
    function resize() {
      if (!frame.clientWidth || !frame.clientHeight) return;
      fitting = true;
      map.invalidateSize({ animate: false });
      const credits = map.attributionControl.getContainer().offsetHeight;
      frame.style.setProperty("--ems-room", `${frame.clientHeight - credits - 20}px`);
      if (!moved) {
        legend.open = frame.clientWidth >= ROOM_FOR_LEGEND_PX;
        const beside = legend.open && base.shared.zones && !base.legendApart ? LEGEND_PX : 0;
        const left = beside ? BUTTONS_PX : 16;
        const padding = { paddingTopLeft: [left, 16], paddingBottomRight: [16 + beside, 12 + credits] };
        const bounds = L.latLngBounds(base.bounds);
        map.eachLayer((it) => it.options.framed && bounds.extend(it.getBounds()));
        map.fitBounds(bounds, { ...padding, animate: false });
        state.homeZoom = map.getZoom();
        rescale(map);
      }
      fitLegend(map);
      caption(map);
      fitting = false;
    }
    map.on("movestart zoomstart", () => (moved ||= !fitting));
    map.on("zoomend", () => rescale(map));
    map.on("moveend", () => caption(map));
    legend.addEventListener("toggle", () => caption(map));
    legend.tabIndex = 0; // so that a long one scrolls by keyboard
    new ResizeObserver(resize).observe(frame);
    resize();
    state.resize = resize;
    state.fitting = () => fitting;

    const home = element("a", "ems-home", map.zoomControl.getContainer(), "⌂");
    Object.assign(home, { href: "#", title: "Show the whole region", role: "button" });
    home.ariaLabel = home.title;
    L.DomEvent.disableClickPropagation(home).on(home, "click", (event) => {
      event.preventDefault();
      moved = false;
      resize();
    });
  }

  // A legend that is too long for the map goes into two columns before it has to scroll.
  function fitLegend(map) {
    const box = map.getContainer().querySelector(".ems-legend");
    box.classList.remove("ems-wide");
    const hasRoom = map.getContainer().clientWidth >= ROOM_FOR_LEGEND_PX;
    box.classList.toggle("ems-wide", hasRoom && box.scrollHeight > box.clientHeight);
  }

  function rescale(map) {
    thicken(map);
    giveWay(map);
  }

  // From the top of the map down, and place names in the room that is left.
  function caption(map) {
    const layers = [];
    map.eachLayer((it) => it.options.captions && layers.push(it.options.captions));
    const rank = (it) => (it.kind === "names" ? -1 : it.depth);
    emsCaptions.write(map, layers.sort((a, b) => rank(b) - rank(a)));
  }

  function captionsOf({ captions, kind, depth, styles }, shapes) {
    if (!captions) return null;
    const names = unpack(captions.points).flatMap((paths, i) =>
      paths.length ? [{ text: captions.texts[i], place: paths[0][0] }] : [],
    );
    const gap = kind === "markers" ? styles[0].size / 2 + 5 : 14;
    return { kind, depth, names, gap, lines: kind === "lines" ? shapes.flat() : [] };
  }

  // A hospital beside a station would be hidden by it until the planner zoomed in.
  function giveWay(map) {
    const [numbered, yielding] = [[], []];
    map.eachLayer((it) => {
      if (it.options.numbered) numbered.push(it);
      if (it.options.givesWay) yielding.push(it);
    });
    const place = (it) => map.project(it.getLatLng());
    const radius = (it) => it.options.icon.options.iconSize[0] / 2;
    for (const it of yielding) {
      let [shift, least] = [L.point(0, 0), Infinity];
      for (const other of numbered) {
        const away = place(it).subtract(place(other)).add([1e-6, -1e-6]);
        const [apart, needed] = [Math.hypot(away.x, away.y), radius(it) + radius(other)];
        if (apart >= Math.min(needed, least)) continue;
        [shift, least] = [away.multiplyBy(needed / apart - 1), apart];
      }
      it.getElement().style.translate = `${Math.round(shift.x)}px ${Math.round(shift.y)}px`;
    }
  }

  // Lines that suit a whole city would be hairs in a close-up.
  function thicken(map) {
    const factor = Math.min(2.5, Math.max(1, 1.3 ** (map.getZoom() - map.ems.homeZoom) || 1));
    map.eachLayer((line) => {
      if (line.options.homeWeight) line.setStyle({ weight: line.options.homeWeight * factor });
    });
  }

  function feature(layer, paths, position) {
    const style = layer.styles[layer.styleOf[position]];
    const options = {
      position,
      interactive: Boolean(layer.tooltips),
      stroke: Boolean(style.stroke),
      color: style.stroke,
      weight: style.width,
      opacity: style.opacity,
      dashArray: style.dash?.join(" "),
      fill: Boolean(style.fill),
      fillColor: style.fill,
      fillOpacity: 1,
    };
    if (layer.kind === "areas") return L.polygon(paths, { ...options, smoothFactor: 0.2 });
    if (layer.kind === "lines") {
      return L.polyline(paths, { ...options, smoothFactor: 0.5, homeWeight: style.width });
    }
    const [[point]] = paths;
    if (style.size <= LARGEST_DOT_PX) {
      return L.circleMarker(point, { ...options, radius: (style.size - style.width) / 2 });
    }
    const html = marker(style, layer.texts ? layer.texts[position] : style.text);
    const isTabStop = Boolean(layer.tooltips) && layer.styleOf.length <= MOST_TAB_STOPS;
    const made = L.marker(point, {
      position,
      icon: L.divIcon({ html, className: `ems-${layer.name}`, iconSize: [style.size, style.size] }),
      keyboard: isTabStop,
      autoPanOnFocus: false,
      zIndexOffset: 1000 * layer.depth,
      numbered: Boolean(layer.texts),
      givesWay: layer.givesWay,
    });
    return isTabStop ? made.on("add", () => describe(made, layer.tooltips, position)) : made;
  }

  // What the pointer shows, for the keyboard and for screen readers.
  function describe(marker, { titles, facts }, position) {
    const known = facts.filter(([, values]) => values[position]);
    const lines = known.map(([label, values]) => `${label}: ${values[position]}`);
    const ariaLabel = [titles[position], ...lines].join(". ");
    Object.assign(marker.getElement(), { role: "img", ariaLabel });
  }

  function casing(layer, paths, position) {
    const style = layer.styles[layer.styleOf[position]];
    if (!style.cased || !paths.length) return [];
    const weight = style.width + 2.5;
    return [L.polyline(paths, { color: "#fff", weight, homeWeight: weight, interactive: false })];
  }

  function build(map, layer) {
    const shapes = map.ems.shared[layer.shapes] || unpack(layer.shapes);
    const features = shapes.flatMap((paths, i) => (paths.length ? [feature(layer, paths, i)] : []));
    const casings = shapes.flatMap((paths, i) => casing(layer, paths, i));
    const captions = captionsOf(layer, shapes);
    const options = { name: layer.name, framed: layer.framed, captions };
    const group = L.featureGroup([...casings, ...features], options);
    if (layer.tooltips) {
      const content = (source) => tooltip(layer.tooltips, source.options.position);
      group.bindTooltip(content, { sticky: true, opacity: 1, offset: [12, 0] });
    }
    if (layer.tooltips && layer.kind === "areas") {
      const outline = L.polygon([], { color: "#16263d", weight: 2, fill: false, interactive: false });
      group.on("mouseover", (event) => outline.setLatLngs(event.layer.getLatLngs()).addTo(map));
      group.on("mouseout remove", () => outline.remove());
    }
    return group;
  }

  // The group holds the scene while it is on a map. st_folium keeps every group that it has ever
  // shown, so a group that is taken off lets go of its shapes.
  function fill(group, scene) {
    function show() {
      const map = group._map;
      emsTiles.set(map, scene.tiles);
      scene.layers.forEach((layer, depth) => group.addLayer(build(map, { ...layer, depth })));
      emsLegend.write(map.ems.legend, scene.layers);
      const framed = scene.layers.some((layer) => layer.framed);
      if (framed || map.ems.framed) map.ems.resize();
      map.ems.framed = framed;
      fitLegend(map);
      rescale(map);
      caption(map);
      group.once("remove", () => {
        group.clearLayers();
        emsCaptions.write(map, []);
        emsLegend.write(map.ems.legend, []);
        scene = null;
      });
    }
    if (group._map) show();
    else group.once("add", show);
    return group;
  }

  return { create, fill, setTiles: emsTiles.set, settle };
})();
