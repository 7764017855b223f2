/** The SIMD check for invalid UTF-8, which validate.ts and smooth.ts share. */

function atLeast(bytes: v128, minimum: u8): v128 {
  return i8x16.ge_u(bytes, i8x16.splat(minimum));
}

function is(bytes: v128, byte: u8): v128 {
  return i8x16.eq(bytes, i8x16.splat(byte));
}

/**
 * Whether 64 bytes break UTF-8, given the three before them. A byte must be a continuation exactly when a lead byte
 * one, two or three places back asks for it; four lead bytes narrow the range of the byte after them.
 */
export function breaksUtf8(at: usize): bool {
  let bad = i8x16.splat(0);
  for (let part = at; part < at + 64; part += 16) {
    const bytes = v128.load(part);
    const before = v128.load(part - 1);
    const asked = v128.or(
      atLeast(before, 0xc0),
      v128.or(atLeast(v128.load(part - 2), 0xe0), atLeast(v128.load(part - 3), 0xf0)),
    );
    bad = v128.or(bad, v128.xor(asked, i8x16.lt_s(bytes, i8x16.splat(<i8>0xc0))));
    bad = v128.or(bad, v128.or(atLeast(bytes, 0xf5), is(v128.and(bytes, i8x16.splat(<i8>0xfe)), 0xc0)));
    bad = v128.or(bad, v128.bitselect(is(before, 0xed), is(before, 0xe0), atLeast(bytes, 0xa0)));
    bad = v128.or(bad, v128.bitselect(is(before, 0xf4), is(before, 0xf0), atLeast(bytes, 0x90)));
  }
  return v128.any_true(bad);
}
