// npm run fuzz -- [minutes] [first seed]
const fc = require('fast-check');
const { sizes } = require('../../support/arbitrary');
const { examine, mutated } = require('./mutate');

const BATCH = 2000;
const [minutes = 5, firstSeed = Date.now() % 1e9] = process.argv.slice(2).map(Number);

let seed = firstSeed;
for (const until = Date.now() + minutes * 60_000; Date.now() < until; seed++) {
  fc.assert(fc.property(mutated, sizes, examine), { seed, numRuns: BATCH, includeErrorInReport: true });
}
console.log(`${(seed - firstSeed) * BATCH} inputs from seeds ${firstSeed} to ${seed - 1}, and no failure.`);
