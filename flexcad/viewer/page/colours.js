export const METAL = [196, 208, 222];
// Turbo, by Mikhailov (2019), as on the datasheet.
export const STRESS = [
  [66, 75, 181], [66, 148, 255], [25, 213, 205], [78, 249, 125], [175, 250, 55], [240, 204, 58], [252, 133, 36],
  [221, 61, 8], [161, 18, 1],
];
export const MOTION = [METAL, [40, 90, 170]];
const PORTS = [[35, 90, 200], [224, 100, 0], [27, 150, 70], [130, 50, 190], [0, 140, 170], [200, 40, 120]];

// The first is the fixed one's, which no other has.
export const portColour = (index) => PORTS[index && 1 + ((index - 1) % (PORTS.length - 1))];
export const css = (colour) => `rgb(${colour})`;

// For each of `count` points, by its share from 0 to 1.
export function painted(count, palette, shareOf) {
  const colours = new Uint8Array(3 * count);
  for (let point = 0; point < count; point++) {
    const place = Math.min(Math.max(shareOf(point) || 0, 0), 1) * (palette.length - 1);
    const below = Math.min(Math.floor(place), palette.length - 2);
    const [low, high] = [palette[below], palette[below + 1]];
    for (let band = 0; band < 3; band++) {
      colours[3 * point + band] = low[band] + (place - below) * (high[band] - low[band]);
    }
  }
  return colours;
}
