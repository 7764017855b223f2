/** The builtins that are simplest to say in jq itself. Each may use those before it and all that are written in TypeScript. */
export const PRELUDE = String.raw`
def select(condition): if condition then . else empty end;
def map_values(f): .[] |= f;
def error(message): message | error;
def values: select(. != null);
def nulls: select(. == null);
def booleans: select(type == "boolean");
def numbers: select(type == "number");
def strings: select(type == "string");
def arrays: select(type == "array");
def objects: select(type == "object");
def iterables: select(type == "array" or type == "object");
def scalars: select(type != "array" and type != "object");
def isfinite: type == "number" and (isinfinite | not);
def finites: select(isfinite);
def normals: select(isnormal);

def recurse(f): def visit: ., (f | visit); visit;
def recurse(f; condition): recurse(f | select(condition));
def recurse: recurse(.[]?);
def repeat(f): def again: f, again; again;
def while(condition; update): def step: if condition then ., (update | step) else empty end; step;
def until(condition; update): def step: if condition then . else update | step end; step;
def range($from; $to): _range($from; $to);
def range($to): _range(0; $to);
def range($from; $to; $by):
  $from | if $by > 0 then while(. < $to; . + $by) elif $by < 0 then while(. > $to; . + $by) else empty end;

def first: .[0];
def last: .[-1];
def nth($index): .[$index];
def nth($index; f): if $index < 0 then error("nth doesn't support negative indices") else first(skip($index; f)) end;
def isempty(f): first((f | false), true);
def any(source; condition): isempty(source | select(condition)) | not;
def all(source; condition): isempty(source | select(condition | not));
def any(condition): any(.[]; condition);
def all(condition): all(.[]; condition);
def any: any(.);
def all: all(.);
def add(f): reduce f as $item (null; . + $item);
def add: add(.[]);
def in(container): . as $key | container | has($key);
def inside(whole): . as $part | whole | contains($part);
def IN(candidates): any(candidates == .; .);
def IN(source; candidates): any(source == candidates; .);
def INDEX(rows; key): reduce rows as $row ({}; .[$row | key | tostring] = $row);
def INDEX(key): INDEX(.[]; key);
def JOIN($index; rows; key): rows | [., $index[key]];
def JOIN($index; key): [JOIN($index; .[]; key)];
def JOIN($index; rows; key; joined): JOIN($index; rows; key) | joined;

def paths: path(..) | select(length > 0);
def paths(condition): path(.. | select(condition)) | select(length > 0);
def pick(wanted): . as $whole | reduce path(wanted) as $path (null; setpath($path; $whole | getpath($path)));
def with_entries(f): to_entries | map(f) | from_entries;
def walk(f):
  def visit: if type == "object" then map_values(visit) elif type == "array" then map(visit) else . end | f; visit;
def transpose: (map(length) | max // 0) as $width | [range($width) as $column | map(.[$column])];
def combinations:
  def extend($chosen):
    if ($chosen | length) == length then $chosen else .[$chosen | length][] as $item | extend($chosen + [$item]) end;
  extend([]);
def combinations(count): . as $items | [range(count) | $items] | combinations;
def indices($part):
  if type == "string" and ($part | type) == "string" then _strindices($part)
  elif type == "array" and ($part | type) != "array" then .[[$part]]
  else .[$part] end;
def index($part): indices($part) | .[0];
def rindex($part): indices($part) | .[-1:][0];

def fromstream(events):
  foreach events as $event ([null, false];
    (if .[1] then null else .[0] end) as $value
    | if ($event | length) == 2 then [($value | setpath($event[0]; $event[1])), ($event[0] | length) == 0]
      else [$value, ($event[0] | length) == 1] end;
    select(.[1]) | .[0]);
def truncate_stream(events): . as $depth | null | events | select((.[0] | length) > $depth) | .[0] |= .[$depth:];

def match($pattern; $flags): _matches($pattern; $flags)[];
def _with_flags(f):
  if type == "string" then [., null] | f
  elif type == "array" and length > 0 then f
  else error(type + " not a string or array") end;
def match($pattern): . as $text | $pattern | _with_flags(. as [$source, $flags] | $text | match($source; $flags));
def _named_captures: reduce (.captures[] | select(.name != null)) as {$name, $string} ({}; .[$name] = $string);
def capture($pattern; $flags): match($pattern; $flags) | _named_captures;
def capture($pattern): match($pattern) | _named_captures;
def scan($pattern; $flags): match($pattern; "g" + $flags) | if .captures == [] then .string else [.captures[].string] end;
def scan($pattern): scan($pattern; null);
def splits($pattern; flags): split($pattern; flags)[];
def splits($pattern): splits($pattern; null);
def sub($pattern; replacement; $flags):
  _matches($pattern; $flags) as $matches | _replace($matches; $matches | map([_named_captures | replacement]))[];
def sub($pattern; replacement): sub($pattern; replacement; "");
def gsub($pattern; replacement; flags): sub($pattern; replacement; flags + "g");
def gsub($pattern; replacement): sub($pattern; replacement; "g");

def todateiso8601: strftime("%Y-%m-%dT%H:%M:%SZ");
def fromdateiso8601: strptime("%Y-%m-%dT%H:%M:%SZ") | mktime;
def todate: todateiso8601;
def fromdate: fromdateiso8601;

def env: {};
def debug: .;
def debug(message): (message | empty), .;
def stderr: .;
def input_filename: null;
def have_decnum: true;
def have_literal_numbers: true;
def halt_error: halt_error(5);
`;
