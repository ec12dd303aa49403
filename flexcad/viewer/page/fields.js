// A slider and a text field for each number.
const { computed, inject, onBeforeUnmount, ref, watch } = Vue;

const OPEN_FIELDS = 21; // that fit on a laptop's screen
const STEPS = 200; // of a slider, at least

// In the order that they come, but for the defaults. The first few are open.
export function groupsOf(fields) {
  const names = [...new Set(fields.map((field) => field.group))];
  const groups = names.map((name) => ({ name, fields: fields.filter((field) => field.group === name) }));
  const rank = (group) => ({ parameters: 0, dimensions: 1, defaults: 3 })[group.name] ?? 2;
  let room = OPEN_FIELDS;
  return groups
    .sort((one, other) => rank(one) - rank(other))
    .map((group, index) => {
      const isWanted = group.name === "defaults" || group.fields.some((field) => !field.is_default);
      const isOpen = !index || (isWanted && group.fields.length < room);
      room -= 1 + isOpen * group.fields.length;
      return { ...group, isOpen };
    });
}

const Field = {
  props: { field: Object, typed: String, fault: String, revision: Number },
  setup(props) {
    const page = inject("page");
    const own = ref(null); // what is being typed or dragged, and which the server's answers must not disturb
    const text = computed(() => own.value ?? props.typed ?? props.field.text);
    const isExpression = computed(() => /^\s*[=＝]/.test(text.value));
    const number = computed(() => (text.value.trim() && isFinite(text.value) ? +text.value : props.field.number));

    // It keeps its ends, so that the thumb stays under the pointer, until the value is at one of them.
    const ends = ref([props.field.low, props.field.high]);
    const step = computed(() =>
      props.field.is_whole ? 1 : 10 ** Math.floor(Math.log10((ends.value[1] - ends.value[0]) / STEPS || 1)),
    );
    const inward = computed(() => [
      Math.ceil(ends.value[0] / step.value - 1e-9) * step.value,
      Math.floor(ends.value[1] / step.value + 1e-9) * step.value,
    ]);
    watch([() => props.field, own], ([field]) => {
      const [low, high] = inward.value;
      if (own.value === null && !(low < field.number && field.number < high)) ends.value = [field.low, field.high];
    });

    const send = (typed) => window.trame.trigger("set_field", [props.field.path, typed]);
    let isDragged = false;
    function slide(value) {
      own.value = String(+value.toPrecision(10));
      isDragged ? send(own.value) : finish();
    }
    function type(typed) {
      own.value = typed;
      page.typing.add(props.field.path);
    }
    // Trame answers a call before it sends the state that the call changed.
    const reached = (revision) =>
      props.revision >= revision ||
      new Promise((done) => watch(() => props.revision >= revision, done, { once: true }));
    // `own` is let go of once the page has it back from the server, or the old value would show for a moment.
    let sending = 0;
    async function finish() {
      const typed = own.value;
      isDragged = false;
      if (typed === null) return;
      if (sending || typed !== (props.typed ?? props.field.text)) {
        sending++;
        await send(typed).then(reached).finally(() => sending--);
      }
      if (own.value === typed && !sending) abandon();
    }
    function abandon() {
      own.value = null;
      page.typing.delete(props.field.path);
    }
    function undo() {
      if (own.value === null && props.fault) send(props.field.is_default ? "" : props.field.text);
      abandon();
    }
    onBeforeUnmount(abandon);
    const drag = () => (isDragged = true);
    const unit = computed(() => {
      const { number: last, unit: name, text: applied } = props.field;
      if (isExpression.value) return text.value === applied ? `→ ${+last.toPrecision(6)} ${name}` : "";
      return isFinite(text.value) ? name : ""; // or else it has its own
    });
    return { text, number, unit, isExpression, inward, step, slide, drag, type, finish, undo };
  },
  template: `
    <div class="field" :class="{ 'is-default': field.is_default, 'is-expression': isExpression }" :data-path="field.path">
      <label :title="field.path">{{ field.label }}</label>
      <v-slider v-if="!isExpression" :model-value="number" :min="inward[0]" :max="inward[1]" :step="step" :name="field.label"
        @update:model-value="slide" @start="drag" @end="finish"
        density="compact" hide-details thumb-size="12" track-size="2" color="primary" />
      <v-text-field :model-value="text" :suffix="unit" :error="!!fault" :aria-label="field.label" :title="text"
        @update:model-value="type" @keydown.enter="finish" @blur="finish" @keydown.esc="undo"
        density="compact" hide-details variant="outlined" spellcheck="false" autocomplete="off" />
      <p v-if="fault" class="fault" role="alert">{{ fault }}</p>
    </div>`,
};

// Its fields exist only while it is open, since a mechanism can have thousands.
export const FieldGroup = {
  components: { Field },
  props: { group: Object, typed: Object, fault: Object, revision: Number },
  setup(props) {
    const isOpened = ref(props.group.isOpen);
    const hasFault = computed(() => props.group.fields.some((field) => field.path === props.fault?.path));
    return { isOpened, hasFault };
  },
  template: `
    <details :open="isOpened || hasFault" @toggle="isOpened = $event.target.open">
      <summary>{{ group.name }}</summary>
      <template v-if="isOpened">
        <field v-for="field in group.fields" :key="field.path" :field="field" :typed="typed[field.path]"
          :fault="fault?.path === field.path ? fault.message : ''" :revision="revision" />
      </template>
    </details>`,
};
