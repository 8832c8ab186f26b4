// The background map. One tile is asked for first, and nothing shows or waits unless it comes.
var emsTiles = (function () {
  "use strict";
  const { element } = emsLegend;
  const MAX_ZOOM = 19;
  const REFERRER = { referrerPolicy: "origin" }; // OpenStreetMap refuses requests without one

  function middleTile(map, url) {
    const z = Math.min(MAX_ZOOM, Math.max(0, Math.round(map.getZoom())));
    const { x, y } = map.project(map.getCenter().wrap(), z).divideBy(256).floor();
    return L.Util.template(url, { z, x, y, "-y": 2 ** z - 1 - y, s: "a", r: "" });
  }

  // A refusal may come as a picture, which only its status gives away. A server that hides its
  // status from other sites gets the benefit of the doubt.
  const answers = (address) =>
    fetch(address, REFERRER)
      .then((reply) => reply.ok)
      .catch(() => fetch(address, { ...REFERRER, mode: "no-cors" }).then(() => true))
      .catch(() => false);

  function credit({ credit, link }) {
    const words = element(link ? "a" : "span", "", null, credit);
    if (link) Object.assign(words, { href: link, target: "_blank", rel: "noopener" });
    return words.outerHTML;
  }

  async function set(map, tiles) {
    const [state, wanted] = [map.ems, JSON.stringify(tiles)];
    if (state.plain || wanted === state.tileSettings) return;
    state.tileSettings = wanted;
    state.tiles?.remove();
    map.getContainer().classList.remove("ems-tiled");
    // A page opened from disk cannot fetch, and its author has named the server.
    const isOnDisk = location.protocol === "file:";
    const isThere = await (tiles && (isOnDisk || answers(middleTile(map, tiles.url))));
    if (wanted !== state.tileSettings) return;
    if (!isThere) return void map.fire("tilesmissing");
    state.tiles?.remove();
    state.tiles = L.tileLayer(tiles.url, {
      ...REFERRER,
      name: "tiles",
      maxZoom: MAX_ZOOM,
      updateWhenIdle: true, // only the views that the planner stops at
      updateWhenZooming: false,
      attribution: credit(tiles),
    });
    const { classList } = map.getContainer();
    state.tiles.once("tileerror", () => classList.contains("ems-tiled") || map.fire("tilesmissing"));
    state.tiles.once("tileload", () => {
      classList.add("ems-tiled");
      map.fire("tilesshown");
    });
    state.tiles.addTo(map);
  }

  return { set };
})();
