// With three digits, as on the datasheet.
export function digits(value) {
  const size = Math.abs(value);
  if (!size) return "0";
  if (size < 1e-3 || size >= 1e6) return value.toExponential(2).replace("+", "");
  return size < 99.95 ? value.toPrecision(3) : String(+value.toPrecision(3));
}

export const withUnit = (value, unit) => `${digits(value)}${unit && unit !== "°" ? " " : ""}${unit}`;

// Of a list too long to spread into Math.max.
export const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

// The bytes from the server need not lie on a boundary of four, so they are copied.
export const unpacked = (bytes, Kind) => bytes && new Kind(new Uint8Array(bytes).buffer);

export const dot = (one, other) => one[0] * other[0] + one[1] * other[1] + one[2] * other[2];
export const minus = (one, other) => [0, 1, 2].map((axis) => one[axis] - other[axis]);
export const plus = (one, other, times = 1) => [0, 1, 2].map((axis) => one[axis] + times * other[axis]);
