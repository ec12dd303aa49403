// The part in one of its poses, and the controls that choose which.
import { METAL, MOTION, STRESS, css, painted, portColour } from "./colours.js";
import { digits, largest, minus, unpacked, withUnit } from "./numbers.js";
import { Stage } from "./stage.js";

const { computed, inject, onBeforeUnmount, ref, watch } = Vue;

const VISIBLE = 0.07; // of the part's reach from its middle: smaller motions are magnified to about this
const PERIOD = 2400; // milliseconds, of one swing there and back
const CORNERS = [0, 1, 2, 3, 4, 5, 6, 7]; // of a box: each bit is one axis
const BOX_EDGES = new Uint32Array(
  CORNERS.flatMap((corner) => [1, 2, 4].flatMap((bit) => (corner & bit ? [] : [2, corner, corner | bit]))),
);
const MOUSE = [
  { button: 1, action: "Rotate" },
  { button: 1, action: "Pan", shift: true },
  { button: 2, action: "Pan" },
  { button: 3, action: "Pan" },
  { action: "Zoom", scrollEnabled: true, dragEnabled: false },
];

// The nearest of 1, 2, 5, 10 and so on, from below.
function round(gain) {
  const decade = 10 ** Math.floor(Math.log10(gain));
  return decade * [5, 2, 1].find((step) => step * decade <= gain * (1 + 1e-9));
}

function nearest(points, place) {
  let [best, least] = [0, Infinity];
  for (let at = 0; at < points.length; at += 3) {
    const distance = (points[at] - place[0]) ** 2 + (points[at + 1] - place[1]) ** 2 + (points[at + 2] - place[2]) ** 2;
    if (distance < least) [best, least] = [at, distance];
  }
  return best;
}

// Between the two solved poses that lie round `share` of the way from the first to the last.
function between(along, share) {
  const value = along[0] + share * (along.at(-1) - along[0]);
  const sense = Math.sign(along.at(-1) - along[0]);
  const after = Math.max(along.findIndex((each) => sense * (each - value) >= -1e-12), 1);
  const weight = (value - along[after - 1]) / (along[after] - along[after - 1]) || 0;
  const of = (values, size = 1, at = 0) =>
    (1 - weight) * values[(after - 1) * size + at] + weight * values[after * size + at];
  return { value, of };
}

export const Player = {
  components: { Stage },
  props: { scene: Object, animation: Object, findings: Array, port: String },
  setup(props) {
    const page = inject("page");
    const rest = computed(() => unpacked(props.scene.points, Float32Array));
    const triangles = computed(() => unpacked(props.scene.triangles, Uint32Array));
    const creases = computed(() => unpacked(props.scene.creases, Uint32Array));
    const displacement = computed(() => unpacked(props.animation?.displacement, Float32Array));
    const stress = computed(() => unpacked(props.animation?.stress, Float32Array));
    const isPicking = computed(() => !!props.scene.owners);
    const hasScale = computed(() => !!props.animation?.peak); // a mode or a buckled shape has none

    const [share, isPlaying, isMagnified] = [ref(1), ref(false), ref(true)];
    let request;
    function swing(now) {
      share.value = 0.5 + 0.5 * Math.cos((2 * Math.PI * now) / (hasScale.value ? PERIOD : PERIOD / 2));
      request = requestAnimationFrame(swing);
    }
    watch(isPlaying, (plays) => (plays ? swing(performance.now()) : cancelAnimationFrame(request)));
    onBeforeUnmount(() => cancelAnimationFrame(request));
    watch(
      () => props.scene.shown,
      () => {
        const peaks = props.animation?.peak ?? [0];
        share.value = peaks[0] > 1.001 * peaks.at(-1) ? 0 : 1; // the worse end
        isPlaying.value = !!props.animation && !hasScale.value;
      },
      { immediate: true },
    );

    const furthest = computed(() => (displacement.value ? largest(displacement.value) : 0));
    const visible = computed(() => (VISIBLE * largest(rest.value)) / (furthest.value || Infinity));
    const gain = computed(() => (hasScale.value && visible.value >= 5 ? round(visible.value) : 1));
    const pose = computed(() => (hasScale.value ? between(props.animation.along, share.value) : null));
    function posed(now) {
      const [moves, size, times] = [displacement.value, rest.value.length, isMagnified.value ? gain.value : 1];
      return rest.value.map((value, at) => value + times * now.of(moves, size, at));
    }
    const points = computed(() => {
      const moves = displacement.value;
      if (!moves || pose.value) return moves ? posed(pose.value) : rest.value;
      const times = 2 * visible.value * (props.animation.kind === "mode" ? 2 * share.value - 1 : share.value);
      return rest.value.map((value, at) => value + times * moves[at]);
    });
    const extremes = computed(() =>
      hasScale.value ? [0, 1].map((end) => posed(between(props.animation.along, end))) : [rest.value],
    );

    const peak = computed(() => largest(props.animation?.peak ?? []));
    const colours = computed(() => {
      const [count, moves, stresses, top] = [rest.value.length / 3, displacement.value, stress.value, peak.value];
      if (isPicking.value) {
        const palette = [METAL, ...props.scene.ports.map((_, index) => portColour(index))];
        return painted(count, palette, (point) => props.scene.owners[point] / props.scene.ports.length);
      }
      const now = pose.value;
      if (now) return painted(count, STRESS, (point) => now.of(stresses, count, point) / top);
      const most = furthest.value;
      return painted(count, MOTION, (point) => moves && Math.hypot(...moves.subarray(3 * point, 3 * point + 3)) / most);
    });

    const local = (point) => minus(point, props.scene.centre);
    const ports = computed(() => (isPicking.value ? props.scene.ports : []));
    const corners = (ends) =>
      CORNERS.flatMap((corner) => local([0, 1, 2].map((axis) => ends[(corner >> axis) & 1][axis])));
    const boxes = computed(() =>
      ports.value.flatMap((port, index) =>
        port.boxes.map((ends) => ({
          colour: portColour(index).map((band) => band / 255),
          edges: BOX_EDGES,
          corners: new Float32Array(corners(ends)),
        })),
      ),
    );

    // Each rides on the point of the surface that is nearest to it.
    const marks = computed(() =>
      props.findings.flatMap((finding, index) =>
        finding.places.map(local).map((place, order) => {
          return { finding, index, order, place, on: nearest(rest.value, place) };
        }),
      ),
    );
    const pins = computed(() => [
      ...marks.value.map(({ finding, index, order, place, on }) => ({
        points: [place.map((value, axis) => value + points.value[on + axis] - rest.value[on + axis])],
        classes: [finding.level, { lesser: order, chosen: page.finding === index }],
        text: order ? "" : index + 1,
        title: finding.message,
        finding: index,
      })),
      ...(props.scene.holes ?? []).map((hole) => ({
        points: hole.mouths.map(local),
        classes: ["hole"],
        title: `the hole at [${hole.at.join(", ")}]`,
        hole: hole.at,
      })),
      ...ports.value
        .filter((port, index) => index && port.origin_at)
        .map((port) => ({ points: [local(port.origin_at)], classes: ["origin"], text: "+" })),
    ]);

    const changePort = (change, ...rest) => window.trame.trigger("change_port", [change, props.port, ...rest]);
    function choosePin(pin) {
      if (pin.hole) return changePort("toggle", pin.hole);
      page.finding = pin.finding;
      document.querySelectorAll(".finding")[pin.finding].scrollIntoView({ block: "nearest" });
    }
    const clickThrough = (start, direction) => isPicking.value && changePort("click", start, direction);
    const show = (name) => window.trame.trigger("show", [name]);

    const reading = computed(() => {
      const { along, unit, kind, peak: peaks } = props.animation;
      const amount = pose.value?.value ?? along[0];
      if (!pose.value) return kind === "mode" || unit ? withUnit(amount, unit) : `at ${digits(amount)} times the load`;
      const driven = kind === "load" ? `${Math.round(100 * amount)}% of it` : withUnit(amount, unit);
      return `${driven} · ${digits(pose.value.of(peaks))} MPa`;
    });
    const legend = `linear-gradient(to top, ${STRESS.map(css)})`;
    const drawn = { extremes, points, triangles, creases, colours, boxes, pins };
    const controls = { share, isPlaying, isMagnified, gain, hasScale, isPicking, reading, peak, legend };
    return { ...drawn, ...controls, choosePin, clickThrough, show, digits, MOUSE };
  },
  template: `
    <div class="stage" :class="{ picking: isPicking }">
      <vtk-view :background="[1, 1, 1]" :interactor-settings="MOUSE">
        <stage ref="stage" v-bind="{ scene, extremes, points, triangles, creases, colours, boxes, pins }"
          @pin="choosePin" @ray="clickThrough" />
      </vtk-view>
      <div v-if="hasScale" class="legend">
        <span>{{ digits(peak) }} MPa</span><i :style="{ background: legend }"></i><span>0</span>
      </div>
      <p class="aside method">
        <template v-if="isPicking">
          Click a face or a hole's ring to give it to the port “{{ port }}”, or to take it away. A + is a port's origin.
        </template>
        <template v-else-if="hasScale">Von Mises stress, by {{ animation.method }}.
          <b v-if="animation.kind === 'travel' && scene.worst_load">
            It leaves out any load or preload.
            Under {{ scene.worst_load.name }}, the peak is {{ digits(scene.worst_load.peak) }} MPa.
          </b>
          <b v-if="gain > 1 && isMagnified">Motion drawn {{ gain }} times larger.</b></template>
        <template v-else-if="animation">By {{ animation.method }}. The shape has no scale.</template>
      </p>
      <v-btn class="fit" icon="mdi-fit-to-screen" size="x-small" variant="text" title="Reset the view"
        @click="$refs.stage.fit(true)" />
    </div>
    <div class="controls">
      <v-select :model-value="scene.shown" :items="scene.names" @update:model-value="show" aria-label="Shown"
        class="shown" density="compact" hide-details variant="outlined" />
      <template v-if="animation">
        <v-btn :icon="isPlaying ? 'mdi-pause' : 'mdi-play'" :title="isPlaying ? 'Pause' : 'Play'"
          size="small" variant="text" @click="isPlaying = !isPlaying" />
        <v-slider v-model="share" :min="0" :max="1" :step="0.005" @start="isPlaying = false" name="pose"
          density="compact" hide-details thumb-size="14" color="primary" />
        <output>{{ reading }}</output>
        <v-checkbox-btn v-if="gain > 1" v-model="isMagnified" :label="'× ' + gain" density="compact" />
      </template>
    </div>`,
};
