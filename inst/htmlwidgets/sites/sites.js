// Draws the sites of interactive_map(). Each shape is made once, and recoloured when the layer changes; a popup is
// written only when its site is clicked. All text arrives from R already escaped as HTML.
(function () {
  "use strict";

  const BORDER = "#999999";
  const NARROWEST_BORDERED = 9; // pixels; a border would hide the colour of a narrower area
  const MOST_NAMED_NEIGHBOURS = 20;

  const place = (packed, index) => L.latLng(packed[2 * index + 1] / 1e6, packed[2 * index] / 1e6);

  // A shape for each site, or null where its geometry is empty.
  function makeShapes(shapes, count) {
    if (!shapes.vertices) {
      return Array.from({ length: count }, (_, site) =>
        L.circleMarker(place(shapes.centres, site), { radius: shapes.radius }));
    }
    const rings = Array.from({ length: count }, () => []);
    let first = 0;
    shapes.ring_sizes.forEach((size, ring) => {
      rings[shapes.ring_sites[ring]].push(Array.from({ length: size }, (_, k) => place(shapes.vertices, first + k)));
      first += size;
    });
    return rings.map((own) => (own.length ? L.polygon(own, { smoothFactor: 0.3 }) : null));
  }

  const neighboursOf = (graph, site) => graph.targets.slice(graph.offsets[site], graph.offsets[site + 1]);

  // The lines from some sites to their neighbours. A link that runs both ways is drawn once.
  function linkLines(data, sites, once) {
    const centres = data.shapes.centres;
    const lines = [];
    for (const site of sites) {
      for (const other of neighboursOf(data.graph, site)) {
        if (centres[2 * site] === null || centres[2 * other] === null) continue;
        if (once && other < site && neighboursOf(data.graph, other).includes(site)) continue;
        lines.push([place(centres, site), place(centres, other)]);
      }
    }
    return lines;
  }

  function popupContent(data, site) {
    const rows = data.fields.map((field) => [field.name, field.text[site]]);
    const near = data.graph ? neighboursOf(data.graph, site) : [];
    if (near.length) {
      const more = near.length - MOST_NAMED_NEIGHBOURS;
      const names = near.slice(0, MOST_NAMED_NEIGHBOURS).map((other) => data.ids[other]).join(", ");
      rows.push(["Linked to", more > 0 ? `${names} and ${more} more` : names]);
    }
    const table = rows.map(([name, text]) => `<tr><th>${name}</th><td>${text}</td></tr>`).join("");
    return `<strong>${data.ids[site]}</strong><table class="spautocor-popup">${table}</table>`;
  }

  function addSwitch(map, layers, show) {
    const control = L.control.layers(null, null, { collapsed: layers.length > 10 });
    layers.forEach((layer, index) => {
      const choice = L.layerGroup();
      if (index === 0) choice.addTo(map);
      control.addBaseLayer(choice.on("add", () => show(index)), layer.name);
    });
    control.addTo(map);
  }

  window.LeafletWidget.methods.addSpautocorSites = function (data) {
    const map = this;
    const container = map.getContainer();
    const shapes = makeShapes(data.shapes, data.ids.length);
    const widths = shapes.map((shape) => {
      if (!shape || !shape.getBounds) return 0;
      return shape.getBounds().getEast() - shape.getBounds().getWest();
    });
    // Leaflet puts each new control above the earlier ones in a bottom corner.
    const legends = Array.from(container.querySelectorAll(".spautocor-legend")).reverse();
    const sites = L.layerGroup().addTo(map);
    const links = L.layerGroup().addTo(map);
    const chosen = L.layerGroup().addTo(map);
    let current = data.layers[0];

    function restyle() {
      const zoom = map.getZoom() || 0;
      const pixels = map.project([0, 1], zoom).x - map.project([0, 0], zoom).x;
      shapes.forEach((shape, site) => {
        if (!shape) return;
        const code = current.codes[site];
        const fill = code === null ? "#FFFFFF" : current.colours[code];
        const wide = data.shapes.vertices ? widths[site] * pixels >= NARROWEST_BORDERED : data.shapes.radius > 3;
        const bordered = wide && !data.shapes.cells;
        shape.setStyle({
          fillColor: fill,
          fillOpacity: code === null ? 0 : data.opacity,
          stroke: bordered || code !== null,
          color: bordered ? BORDER : fill,
          opacity: data.opacity,
          weight: 0.7,
        });
      });
    }

    function show(index) {
      current = data.layers[index];
      legends.forEach((legend, own) => (legend.style.display = own === index ? "" : "none"));
      restyle();
    }

    function choose(site, at) {
      // The map pans until the popup is clear of the switch.
      const control = container.querySelector(".leaflet-control-layers");
      const clear = [Math.min(control ? control.offsetWidth + 20 : 5, map.getSize().x / 3), 5];
      const popup = L.popup({ maxHeight: 260, autoPanPaddingBottomRight: clear });
      popup.setLatLng(at).setContent(popupContent(data, site));
      popup.on("remove", () => chosen.clearLayers()).openOn(map);
      const outline = (other, weight) => {
        const shape = shapes[other];
        const style = { color: "#000000", weight, fill: false, interactive: false, radius: data.shapes.radius + 1 };
        if (!shape) return;
        chosen.addLayer(shape.getLatLngs ? L.polygon(shape.getLatLngs(), style) : L.circleMarker(shape.getLatLng(), style));
      };
      outline(site, 2.5);
      if (!data.graph) return;
      neighboursOf(data.graph, site).forEach((other) => outline(other, 1.2));
      chosen.addLayer(L.polyline(linkLines(data, [site], false), { color: "#D55E00", weight: 2.5, interactive: false }));
    }

    container.classList.add("spautocor-map");
    show(0);
    // The sites that are findings go last, on top of the others.
    for (const quiet of [true, false]) {
      shapes.forEach((shape, site) => {
        if (!shape || current.quiet.includes(current.codes[site]) !== quiet) return;
        shape.options.bubblingMouseEvents = false;
        sites.addLayer(shape.on("click", (event) => choose(site, event.latlng)));
      });
    }
    if (data.graph) {
      const style = { color: "#333333", weight: 0.7, opacity: 0.7, interactive: false };
      links.addLayer(L.polyline(linkLines(data, shapes.keys(), true), style));
    }
    if (data.layers.length > 1) addSwitch(map, data.layers, show);
    map.on("zoomend", restyle);
  };
})();
