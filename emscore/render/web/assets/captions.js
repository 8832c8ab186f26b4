// Writes as many names as the view has room for, the most important first and none over another.
var emsCaptions = (function () {
  "use strict";
  const { element } = emsLegend;
  const LONGEST_LETTERS = 34;
  const AROUND = [[1, 0], [-1, 0], [0, -1], [0, 1], [1, -1], [1, 1], [-1, -1], [-1, 1]];
  const ON = [[0, 0], ...AROUND];
  const UPRIGHT = [[0, 0], [0, 1], [0, -1]]; // a step sideways would leave the area
  const PLACES_APART_PX = 22;
  // By kind of layer: its font, the steps from its point to try and how many gaps long they are,
  // and the square pixels of map that each name needs.
  const LOOKS = {
    markers: { font: "600 11px", sides: AROUND, reaches: [1], room: 9000 },
    lines: { font: "700 11px", sides: AROUND, reaches: [1, 2, 3], room: 9000 },
    areas: { font: "italic 700 12px", sides: UPRIGHT, reaches: [1, 2, 3, 4], room: 9000 },
    names: { font: "italic 400 11px", sides: ON, reaches: [1, 1.5], room: 20000 },
  };
  const ruler = document.createElement("canvas").getContext("2d");

  const shortened = (text, letters = [...text]) =>
    letters.length > LONGEST_LETTERS ? `${letters.slice(0, LONGEST_LETTERS - 1).join("")}…` : text;

  // The markers and the controls, in the frame's pixels.
  function obstacles(frame) {
    const origin = frame.getBoundingClientRect();
    return [...frame.querySelectorAll(".leaflet-marker-icon, .leaflet-control")].map((it) => {
      const { left, top, right, bottom } = it.getBoundingClientRect();
      return L.bounds([left - origin.x, top - origin.y], [right - origin.x, bottom - origin.y]);
    });
  }

  const grown = (box, px) => L.bounds(box.min.subtract([px, px]), box.max.add([px, px]));

  // A line as a string of small boxes.
  function beads(map, path) {
    const corners = path.map((it) => map.latLngToContainerPoint(it));
    return corners.slice(1).flatMap((end, i) => {
      const count = Math.min(200, Math.ceil(end.distanceTo(corners[i]) / 8));
      const step = end.subtract(corners[i]).divideBy(count);
      const bead = (_, k) => grown(L.bounds([corners[i].add(step.multiplyBy(k))]), 3);
      return Array.from({ length: count }, bead);
    });
  }

  function freePlace(point, half, gap, look, view, taken) {
    const tries = look.reaches.flatMap((far) => look.sides.map((side) => [far * gap, ...side]));
    for (const [away, right, down] of tries) {
      const reach = away / (Math.hypot(right, down) || 1);
      const middle = point.add([right * (reach + half.x), down * (reach + half.y)]);
      const box = L.bounds(middle.subtract(half), middle.add(half));
      if (view.contains(box) && !taken.some((it) => it.overlaps(box))) return box;
    }
  }

  // Each of the layers has a kind, a gap from its points, names with places, and lines to keep off.
  function write(map, layers) {
    const pane = map.getPane("captions") ?? map.createPane("captions");
    pane.replaceChildren();
    pane.ariaHidden = "true"; // the markers and the tables say the same
    if (!layers.length) return;
    const [frame, size] = [map.getContainer(), map.getSize()];
    const [view, taken] = [L.bounds([0, 0], size), obstacles(frame)];
    const [family, written] = [getComputedStyle(frame).fontFamily, new Set()];
    const places = [];
    for (const { lines } of layers) taken.push(...lines.flatMap((path) => beads(map, path)));
    for (const { kind, gap, names } of layers) {
      const look = LOOKS[kind];
      const inView = names
        .map(({ text, place }) => ({ text, point: map.latLngToContainerPoint(place) }))
        .filter(({ text, point }) => text && view.contains(point));
      let left = Math.ceil((size.x * size.y) / look.room);
      if (kind === "markers" && inView.length > left) continue; // until the planner zooms in
      ruler.font = `${look.font} ${family}`;
      for (const { text, point } of inView) {
        if (kind === "names" && written.has(text)) continue;
        const shown = shortened(text);
        const half = L.point(ruler.measureText(shown).width / 2, 7);
        const box = freePlace(point, half, gap, look, view, taken);
        if (!box || (kind === "names" && places.some((it) => it.overlaps(box)))) continue;
        if (kind === "names") places.push(grown(box, PLACES_APART_PX));
        const caption = element("span", `ems-caption ems-caption-${kind}`, pane, shown);
        caption.style.font = `${look.font}/14px ${family}`;
        L.DomUtil.setPosition(caption, map.containerPointToLayerPoint(box.min).round());
        taken.push(grown(box, 2));
        written.add(text);
        if (!--left) break;
      }
    }
  }

  return { write };
})();
