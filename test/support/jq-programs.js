// Seeded generators of jq programs, and of inputs whose keys those programs use.
const fc = require('fast-check');

const key = fc.constantFrom('a', 'b', 'c');
const words = (text) => fc.constantFrom(...text.trim().split(/\s*;;\s*/));

const ATOMS = words(String.raw`
  . ;; . ;; .a ;; .b ;; .c ;; .a.b ;; .[0] ;; .[1] ;; .[-1] ;; .[] ;; .[]? ;; .a? ;; .[1:] ;; .[:1] ;; .. ;; $v ;; empty ;;
  0 ;; 1 ;; 2 ;; -1 ;; 2.5 ;; null ;; true ;; false ;; "a" ;; "b,c" ;; "" ;; [] ;; {} ;; [1,2] ;; {"a":1} ;; ["a"] ;;
  length ;; keys ;; keys_unsorted ;; type ;; not ;; add ;; any ;; all ;; flatten ;; reverse ;; sort ;; unique ;; min ;; max ;;
  tostring ;; tojson ;; tonumber ;; fromjson ;; to_entries ;; from_entries ;; paths ;; first ;; last ;; floor ;; abs ;;
  values ;; numbers ;; strings ;; arrays ;; objects ;; scalars ;; tostream ;; transpose ;; explode ;; ascii_upcase ;; trim ;;
  utf8bytelength ;; @csv ;; @tsv ;; @html ;; @uri ;; @sh ;; @base64 ;; @json ;; range(3) ;; error ;; toboolean`);
const UNARY = words(`
  select ;; map ;; map_values ;; with_entries ;; sort_by ;; group_by ;; unique_by ;; min_by ;; max_by ;; first ;; last ;; isempty ;;
  any ;; all ;; add ;; has ;; contains ;; inside ;; index ;; rindex ;; indices ;; join ;; split ;; ltrimstr ;; startswith ;;
  getpath ;; walk ;; paths ;; error ;; IN ;; in`);
const OPERATORS = words('| ;; | ;; | ;; , ;; + ;; - ;; / ;; % ;; == ;; != ;; < ;; >= ;; and ;; or ;; //');
const ASSIGNMENTS = words('= ;; |= ;; |= ;; += ;; -= ;; //=');
const STEPS = words(
  '.a ;; .b ;; .c ;; .[0] ;; .[1] ;; .[-1] ;; .[]? ;; .[] ;; .[1:] ;; .a? ;; select(. != 1) ;; numbers ;; first(.[]?)',
);

const path = fc.oneof(
  fc.array(STEPS, { minLength: 1, maxLength: 3 }).map((steps) => `(${steps.join(' | ')})`),
  fc.tuple(STEPS, STEPS).map((both) => `(${both.join(', ')})`),
  fc.constant('(.. | numbers)'),
);

function programsOver(inner) {
  const form = (template, ...parts) => fc.tuple(...parts).map((values) => template(...values));
  return fc.oneof(
    ATOMS,
    { weight: 4, arbitrary: form((a, operator, b) => `(${a} ${operator} ${b})`, inner, OPERATORS, inner) },
    { weight: 3, arbitrary: form((name, a) => `${name}(${a})`, UNARY, inner) },
    { weight: 2, arbitrary: form((to, operator, a) => `(${to} ${operator} ${a})`, path, ASSIGNMENTS, inner) },
    form((name, to) => `${name}(${to})`, words('del ;; del ;; path ;; pick'), path),
    form((a) => `[${a}]`, inner),
    form((name, a, b) => `{${name}: ${a}, d: ${b}}`, key, inner, inner),
    form((a, b, c) => `(if ${a} then ${b} else ${c} end)`, inner, inner, inner),
    form((a, b) => `(try ${a} catch (type, ${b}))`, inner, fc.constantFrom('1', 'empty')),
    form((a) => `(${a})?`, inner),
    form((a) => String.raw`"<\(${a})>"`, inner),
    form((a, pattern, b) => `(${a} as ${pattern} | ${b})`, inner, words('$v ;; $v ;; [$v] ;; {a: $v}'), inner),
    // jq forgets the input after a loop's first start value, so there is only one.
    form((loop, a, b, c) => `(${loop} ${a} as $v ([${b}][0]; ${c}))`, words('reduce ;; foreach'), inner, inner, inner),
    form((a, b) => `(def f(g): g | ${a}; f(${b}))`, inner, inner),
    form((a, b) => `(label $out | ${a} | ., if ${b} then break $out else empty end)`, inner, inner),
    form((count, a) => `limit(${count}; ${a})`, fc.nat(2), inner),
  );
}

const program = programsOver(programsOver(programsOver(ATOMS))).map((body) => `1 as $v | ${body}`);

const leaf = fc.constantFrom(0, 1, 2, -3, 1.5, null, true, false, '', 'a', 'b,c', 'é "😀"', '12', '[1]');
const over = (inner) =>
  fc.oneof(leaf, fc.array(inner, { maxLength: 3 }), {
    weight: 2,
    arbitrary: fc.dictionary(key, inner, { noNullPrototype: true }),
  });
const value = over(over(over(leaf)));

/** Programs that people use to edit: they change, move, drop or repeat parts of their input. */
const editingProgram = fc
  .array(
    fc.oneof(
      fc.tuple(path, ASSIGNMENTS, ATOMS).map((parts) => `((${parts.join(' ')})? // .)`),
      path.map((to) => `(del(${to})? // .)`),
      words(String.raw`
        . ;; (., .) ;; select(length? != 2) ;; {wrapped: .} ;; [., 1] ;; ((reverse)? // .) ;; ((sort)? // .) ;; (map(.)? // .) ;;
        (map_values(.)? // .) ;; (with_entries(.key += "x")? // .) ;; (to_entries? | reverse | from_entries)? // . ;; walk(.) ;;
        (. + {new: [1, {}]})? // . ;; (. + [0])? // . ;; (.[1:])? // . ;; (map(select(type != "number")))? // . ;; first(.[]?) // . ;;
        walk(if type == "array" then reverse else . end) ;; walk(if type == "object" then del(.a) else . end)`).map(
        (each) => `(${each})`,
      ),
    ),
    { minLength: 1, maxLength: 2 },
  )
  .map((stages) => stages.join(' | '));

module.exports = { editingProgram, program, value };
