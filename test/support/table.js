/** Drives a session's table as the webview does. `read` gives it once it has settled, with each row as its cells' texts. */
async function tableOf(features) {
  const read = async (order, count = 1000, refreshes = 0, hasRange = false) => {
    for (let columns = []; ; await new Promise((resolve) => setTimeout(resolve, 2))) {
      const page = await features.table.page({ order, refreshes, hasRange, first: 0, count, columns });
      const ids = page.columns.map(({ id }) => id);
      const isSettled = !page.activity && ids.join() === columns.join();
      columns = ids;
      if (!isSettled) continue;
      const texts = page.rows.map(({ cells }) => cells.map((cell) => cell?.text));
      return {
        ...page,
        ids,
        texts,
        headings: page.columns.map(({ heading }) => heading),
        labels: page.rows.map(({ label }) => label),
      };
    }
  };
  return { read };
}

const by = (key, descending = false) => ({ column: key.split('.').map((step) => [step, 0]), descending });

module.exports = { by, tableOf };
