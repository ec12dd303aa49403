// Draws a surface in trame's VTK view, with pins over it. The projection is parallel.
import { dot, minus, plus } from "./numbers.js";

const { computed, inject, onBeforeUnmount, onMounted, ref, watch } = Vue;

const ROOM = 1.2; // round the part
const REFIT = 1.2; // a part that has grown or shrunk by this factor is fitted into the view again
const CLICK = 4; // pixels that the pointer may move in a click
const LIT = { ambient: 0.42, diffuse: 0.62 };
const LINES = { color: [0.1, 0.12, 0.16], lighting: false };

// Hands arrays straight to the data set that it stands in, all for the same frame.
const Feed = {
  props: { points: Float32Array, polys: Uint32Array, lines: Uint32Array, colours: Uint8Array },
  setup(props) {
    const [dataset, { mapper }, view] = ["dataset", "representation", "view"].map((key) => inject(key));
    function feed() {
      dataset.getPoints().setData(props.points, 3);
      if (props.polys && dataset.getPolys().getData() !== props.polys) dataset.getPolys().setData(props.polys);
      if (props.lines && dataset.getLines().getData() !== props.lines) dataset.getLines().setData(props.lines);
      if (props.colours) dataset.getPointData().getScalars().setData(props.colours, 3);
      dataset.modified();
      view.render();
    }
    onMounted(() => {
      mapper.setResolveCoincidentTopologyToPolygonOffset(); // so that the lines lie over the faces
      feed();
      watch(props, feed);
    });
    return () => null;
  },
};

export const Stage = {
  components: { Feed },
  // `extremes` are the poses that must fit in the view. A pin stands at the nearest of its `points`.
  props: ["scene", "extremes", "points", "triangles", "creases", "colours", "boxes", "pins"],
  emits: ["ray", "pin"],
  setup(props, { emit, expose }) {
    const view = inject("view");
    const camera = view.activeCamera;
    const [turns, frame] = [ref(0), ref(null)];
    const subscription = camera.onModified(() => turns.value++);
    const observer = new ResizeObserver(() => {
      turns.value++;
      if (fitted) fit(false);
    });

    const eye = computed(() => {
      turns.value; // which is all that tells Vue of a change
      const matrix = camera.getViewMatrix();
      const { clientWidth: width, clientHeight: height } = frame.value ?? { clientWidth: 1, clientHeight: 1 };
      const [right, up, back] = [0, 4, 8].map((row) => [...matrix.slice(row, row + 3)]);
      const zoom = height / 2 / camera.getParallelScale();
      return { right, up, back, width, height, zoom, focus: camera.getFocalPoint() };
    });
    function onScreen(points) {
      const { right, up, back, width, height, focus, zoom } = eye.value;
      const point = points.reduce((one, other) => (dot(one, back) > dot(other, back) ? one : other));
      const offset = minus(point, focus);
      return { left: `${width / 2 + zoom * dot(offset, right)}px`, top: `${height / 2 - zoom * dot(offset, up)}px` };
    }
    const axes = computed(() =>
      [..."xyz"].map((name, axis) => ({ name, x: eye.value.right[axis], y: -eye.value.up[axis] })),
    );

    function reach([x, y, z]) {
      let most = 0;
      for (const points of props.extremes) {
        for (let at = 0; at < points.length; at += 3) {
          most = Math.max(most, Math.abs(x * points[at] + y * points[at + 1] + z * points[at + 2]));
        }
      }
      return most;
    }
    const size = computed(() => Math.hypot(reach([1, 0, 0]), reach([0, 1, 0]), reach([0, 0, 1])));
    let fitted;
    function fit(isFromTheStart) {
      const { eye: way, up } = isFromTheStart ? props.scene : { eye: eye.value.back, up: eye.value.up };
      camera.set({ parallelProjection: true, focalPoint: [0, 0, 0], viewUp: up });
      camera.setPosition(...plus([0, 0, 0], way, 10 * size.value));
      camera.orthogonalizeViewUp();
      const { right, up: upward, width, height } = eye.value;
      camera.setParallelScale(ROOM * Math.max(reach(upward), (reach(right) * height) / width));
      view.style.setCenterOfRotation([0, 0, 0]);
      view.render();
      fitted = size.value;
    }
    watch(size, (now) => Math.max(now / fitted, fitted / now) > REFIT && fit(false));

    let pressed;
    const press = (event) => (pressed = event);
    function click(event) {
      if (!pressed || Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) > CLICK) return;
      const { right, up, back, width, height, focus, zoom } = eye.value;
      const { left, top } = frame.value.getBoundingClientRect();
      const across = plus(focus, right, (event.clientX - left - width / 2) / zoom);
      const through = plus(across, up, (top + height / 2 - event.clientY) / zoom);
      emit("ray", plus(through, props.scene.centre), minus([0, 0, 0], back));
    }

    onMounted(() => {
      const canvas = frame.value.parentElement.firstElementChild;
      canvas.addEventListener("pointerdown", press);
      canvas.addEventListener("click", click);
      observer.observe(frame.value);
      Vue.nextTick(() => fit(true)); // after the view's own reset
    });
    onBeforeUnmount(() => {
      subscription.unsubscribe();
      observer.disconnect();
    });
    expose({ fit });
    return { frame, onScreen, axes, LIT, LINES };
  },
  template: `
    <vtk-geometry-representation :property="LIT">
      <vtk-polydata>
        <vtk-point-data><vtk-data-array registration="setScalars" type="Uint8Array" /></vtk-point-data>
        <feed :points="points" :polys="triangles" :colours="colours" />
      </vtk-polydata>
    </vtk-geometry-representation>
    <vtk-geometry-representation :property="LINES">
      <vtk-polydata><feed :points="points" :lines="creases" /></vtk-polydata>
    </vtk-geometry-representation>
    <vtk-geometry-representation v-for="box in boxes" :property="{ ...LINES, color: box.colour }">
      <vtk-polydata><feed :points="box.corners" :lines="box.edges" /></vtk-polydata>
    </vtk-geometry-representation>
    <div ref="frame" class="overlay">
      <button v-for="pin in pins" class="pin" :class="pin.classes" :style="onScreen(pin.points)" :title="pin.title"
        @click="$emit('pin', pin)">{{ pin.text }}</button>
      <svg class="axes" viewBox="-36 -36 72 72">
        <g v-for="axis in axes" :class="axis.name">
          <line :x2="22 * axis.x" :y2="22 * axis.y" /><text :x="30 * axis.x" :y="30 * axis.y + 4">{{ axis.name }}</text>
        </g>
      </svg>
    </div>`,
};
