// One of the datasheet's tables. With `hasNotes`, the last column goes under each row's name, to save width.
export const DataTable = {
  props: { table: Object, hasNotes: Boolean },
  setup(props) {
    const cells = (row) => (props.hasNotes ? row.slice(0, -1) : row);
    const note = (row) => (props.hasNotes ? row.at(-1) : "");
    return { cells, note };
  },
  template: `
    <table>
      <caption>{{ table.title }}</caption>
      <tr v-if="table.head.length">
        <th v-for="cell, column in cells(table.head)" :class="{ numeric: table.numeric.includes(column) }">
          {{ cell }}
        </th>
      </tr>
      <tr v-for="row in table.rows">
        <td v-for="cell, column in cells(row)" :class="{ numeric: table.numeric.includes(column) }">
          {{ cell }}<small v-if="!column && note(row)">{{ note(row) }}</small>
        </td>
      </tr>
    </table>
    <p v-if="table.note" class="aside">{{ table.note }}</p>`,
};
