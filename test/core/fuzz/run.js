// npm run fuzz -- [minutes] [first seed]
const fc = require('fast-check');
const { sizes } = require('../../support/arbitrary');
const { examine, examineRepair, mutated } = require('./mutate');

const BATCH = 2000;
const [minutes = 5, firstSeed = Date.now() % 1e9] = process.argv.slice(2).map(Number);

async function fuzz() {
  const property = fc.asyncProperty(mutated, sizes, async (input, sized) => {
    examine(input, sized);
    await examineRepair(input, sized);
  });
  let seed = firstSeed;
  for (const until = Date.now() + minutes * 60_000; Date.now() < until; seed++)
    await fc.assert(property, { seed, numRuns: BATCH, includeErrorInReport: true });
  console.log(`${(seed - firstSeed) * BATCH} inputs from seeds ${firstSeed} to ${seed - 1}, and no failure.`);
}

void fuzz();
