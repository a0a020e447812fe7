// Unfolds the page for paper, and folds it again afterwards.

export function prepareForPrinting() {
  let unfolded = [];
  const tellCharts = (type) =>
    document.querySelectorAll(".gantt").forEach((chart) => chart.dispatchEvent(new Event(type)));
  addEventListener("beforeprint", () => {
    unfolded = [...document.querySelectorAll(":is(.result, .advice) details:not([open])")];
    for (const details of unfolded) details.open = true;
    tellCharts("print-begins");
  });
  addEventListener("afterprint", () => {
    for (const details of unfolded) details.open = false;
    tellCharts("print-ends");
  });
}
