// The legend, markers and tooltips. Text goes in through textContent, never as HTML.
var emsLegend = (function () {
  "use strict";

  function element(tag, className, parent, text) {
    const made = L.DomUtil.create(tag, className, parent);
    if (text) made.textContent = text;
    return made;
  }

  function marker(style, text, size = style.size) {
    const badge = element("span", "ems-marker", null, text);
    Object.assign(badge.style, {
      width: `${size}px`,
      height: `${size}px`,
      fontSize: `${size * (text.length > 1 ? 0.52 : style.square ? 0.72 : 0.6)}px`,
      color: style.stroke,
      background: style.fill || "none",
      border: style.stroke ? `${style.width}px solid` : "none",
      borderRadius: style.square ? "20%" : "50%",
    });
    if (style.fill && text) badge.classList.add("ems-raised");
    return badge;
  }

  function swatch(layer, styles) {
    const [style] = styles;
    const box = element("span", "ems-swatch");
    if (layer.kind !== "areas") box.classList.add("ems-inked");
    if (layer.kind === "markers") {
      box.append(marker(style, layer.texts ? "1" : style.text, Math.min(style.size, 15)));
    } else if (layer.kind === "lines") {
      box.classList.add("ems-lines");
      for (const { width, dash, stroke, opacity } of styles) {
        const borderTop = `${Math.ceil(width)}px ${dash ? "dashed" : "solid"} ${stroke}`;
        Object.assign(element("span", "", box).style, { borderTop, opacity });
      }
    } else {
      box.classList.add("ems-area");
      for (const { fill } of styles.slice(0, 4)) element("span", "", box).style.background = fill;
    }
    return box;
  }

  function describe(layer, parent) {
    const entries = new Map();
    for (const style of layer.styles) {
      entries.set(style.label, [...(entries.get(style.label) || []), style]);
    }
    const block = element("div", layer.title ? "ems-scale" : "", parent);
    if (layer.title) element("div", "ems-title", block, layer.title);
    if (layer.detailTitle) element("div", "ems-detail-title", block, layer.detailTitle);
    for (const [label, styles] of entries) {
      if (styles[0].heading) element("div", "ems-heading", block, styles[0].heading);
      const row = element("div", "ems-entry", block);
      row.append(swatch(layer, styles));
      element("span", "ems-label", row, label);
      element("span", "ems-detail", row, styles[0].detail);
    }
  }

  // Titled scales first, then the other layers from the top of the map down.
  function write(body, layers) {
    body.replaceChildren();
    const downwards = layers.filter((layer) => layer.kind !== "names").reverse();
    for (const layer of downwards) if (layer.title) describe(layer, body);
    for (const layer of downwards) if (!layer.title) describe(layer, body);
    body.parentNode.hidden = !layers.length;
  }

  function control(map, className, position, tag = "div") {
    const box = element(tag, className);
    L.DomEvent.disableClickPropagation(box).disableScrollPropagation(box);
    Object.assign(L.control({ position }), { onAdd: () => box }).addTo(map);
    return box;
  }

  function tooltip({ titles, facts }, position) {
    const box = element("div", "ems-tip");
    element("div", "ems-title", box, titles[position]);
    for (const [label, values] of facts) {
      if (!values[position]) continue;
      const row = element("div", "ems-fact", box);
      element("span", "", row, `${label} `);
      element("b", "", row, values[position]);
    }
    return box;
  }

  return { control, element, marker, tooltip, write };
})();
