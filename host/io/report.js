"use strict";

const colours = ["#2166ac", "#d6602d", "#1b9e77", "#8e44ad", "#c9a400", "#d1367f", "#17a5c4", "#555555"];
const brief = (value) => String(Number(value.toPrecision(4)));

function axis(label, type) {
  const ticks = { maxTicksLimit: 8, includeBounds: false };
  ticks.callback = type === "linear" ? brief : (value) => (Number.isInteger(+Math.log10(value).toFixed(9)) ? value.toExponential(0) : null);
  return { type, ticks, title: { display: true, text: label } };
}

function dataset(curve, index) {
  const rings = "rings_for" in curve;
  const colour = colours[(rings ? curve.rings_for : index) % colours.length];
  return {
    label: rings ? `${curve.label} (published)` : curve.label,
    data: curve.points.map(([x, y]) => ({ x, y })),
    borderColor: colour,
    backgroundColor: rings ? "transparent" : colour,
    borderWidth: rings ? 1.2 : 1.6,
    pointRadius: rings ? 5 : curve.points.length <= 24 ? 3 : 0,
    showLine: !rings,
  };
}

function draw(canvas, chart) {
  const datasets = chart.curves.map(dataset);
  const named = datasets.filter((set) => set.showLine).length;
  const labels = { boxWidth: 10, filter: (item) => datasets[item.datasetIndex].showLine };
  new Chart(canvas, {
    type: "scatter",
    data: { datasets },
    options: {
      animation: false,
      maintainAspectRatio: false,
      interaction: { mode: "nearest", intersect: false },
      scales: { x: axis(chart.x, "linear"), y: axis(chart.y, chart.logarithmic ? "logarithmic" : "linear") },
      plugins: { legend: { display: named > 1 && named <= 12, labels } },
    },
  });
}

const canvases = document.querySelectorAll("canvas");
JSON.parse(document.getElementById("charts").textContent).forEach((chart, index) => draw(canvases[index], chart));
