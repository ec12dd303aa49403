// The datasheet's curves, as small plots in a row.
import { digits } from "./numbers.js";

const [LEFT, RIGHT, TOP, BOTTOM] = [46, 146, 8, 66];

function range(values, curve) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  // From zero, or a trifling change would fill the plot.
  return curve && !curve.is_logarithmic ? [Math.min(low, 0), Math.max(high, 0)] : [low, high];
}

function plot(set, curve) {
  const [across, upward] = [range(set.along), range(curve.values, curve)];
  const share = (value, [low, high], scale = Number) => (scale(value) - scale(low)) / (scale(high) - scale(low) || 1);
  const points = set.along.map((along, index) => [
    LEFT + (RIGHT - LEFT) * share(along, across),
    BOTTOM - (BOTTOM - TOP) * share(curve.values[index], upward, curve.is_logarithmic ? Math.log : Number),
  ]);
  const label = curve.label + (curve.is_logarithmic ? " (log)" : "");
  return { label, points: points.join(" "), across: across.map(digits), upward: upward.map(digits) };
}

export const Plots = {
  props: { sets: Array },
  setup: () => ({ plot, LEFT, RIGHT, TOP, BOTTOM }),
  template: `
    <section v-for="set in sets">
      <h3>{{ set.title }} <span class="aside">{{ set.caption }}</span></h3>
      <figure v-for="each in set.curves.map((curve) => plot(set, curve))">
        <figcaption>{{ each.label }}</figcaption>
        <svg :width="RIGHT + 6" :height="BOTTOM + 26">
          <rect :x="LEFT" :y="TOP" :width="RIGHT - LEFT" :height="BOTTOM - TOP" />
          <polyline :points="each.points" />
          <g text-anchor="end">
            <text :x="LEFT - 3" :y="TOP + 6">{{ each.upward[1] }}</text>
            <text :x="LEFT - 3" :y="BOTTOM">{{ each.upward[0] }}</text>
            <text :x="RIGHT" :y="BOTTOM + 11">{{ each.across[1] }}</text>
          </g>
          <text :x="LEFT" :y="BOTTOM + 11">{{ each.across[0] }}</text>
          <text :x="(LEFT + RIGHT) / 2" :y="BOTTOM + 22" text-anchor="middle">{{ set.abscissa }}</text>
        </svg>
      </figure>
    </section>`,
};
