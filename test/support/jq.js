// Runs jq programs through our evaluator in this thread, and through jq 1.8 itself (jq-wasm) as the oracle.
const { loadJq } = require('jq-wasm');
const { core, treeOf } = require('./core');

/** The outputs as compact JSON, and the error that ended the run, if any. */
function runOnTree(tree, program, options = {}) {
  const splitter = new core.OutputSplitter();
  const outcome = { outputs: [], error: undefined };
  const emit = (item) => {
    if (item instanceof Uint8Array) outcome.outputs = outcome.outputs.concat(splitter.add(item));
    else outcome.error = item;
  };
  const nothing = () => undefined;
  try {
    core.emitOutputs(
      { ...core.singleThreadWriteContext(tree), emit, flush: nothing, atPartEnd: nothing },
      { program, ...options },
    );
  } catch (error) {
    if (error.code !== 'bad-query') throw error;
    outcome.error = { message: error.message, position: error.position, isInvalid: true };
  }
  return outcome;
}

const runJq = (program, input, options) => runOnTree(treeOf(input, 'test.json', {}), program, options);

/** Resolves to a function like `runJq`. jq goes on with the next record after an error, and we do not. */
async function loadOracle() {
  let jq = await loadJq();
  return async (program, input, { slurp, nullInput } = {}) => {
    try {
      const { stdout, stderr } = jq.raw(input, program, ['-c', ...(slurp ? ['-s'] : []), ...(nullInput ? ['-n'] : [])]);
      return { outputs: stdout.split('\n').filter(Boolean), error: stderr.trim() || undefined };
    } catch {
      // jq has failed one of its own assertions, which leaves the module unusable.
      jq = await loadJq();
      return undefined;
    }
  };
}

module.exports = { loadOracle, runJq, runOnTree };
