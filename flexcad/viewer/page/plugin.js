// The page's own components, as a plugin of Vue's. Users' text only ever reaches the page as data, never as markup.
import { css, portColour } from "./colours.js";
import { FieldGroup, groupsOf } from "./fields.js";
import { Plots } from "./plots.js";
import { Player } from "./player.js";
import { DataTable } from "./table.js";

const address = performance.getEntriesByType("navigation")[0].name;

window.flexcad = {
  install(app) {
    history.replaceState(null, "", address); // trame takes the secret out of it, and a reload needs that
    for (const [name, component] of Object.entries({ FieldGroup, Plots, Player, DataTable })) {
      app.component(`Fc${name}`, component);
    }
    app.component("FcPage", Page);
  },
};

// What belongs to one browser tab, and not to the server.
const Page = {
  setup(_, { slots }) {
    const page = Vue.reactive({
      typing: new Set(), // the fields whose text is not applied yet
      get isTyping() {
        return this.typing.size > 0;
      },
      port: null,
      newPort: "",
      finding: null,
    });
    Vue.provide("page", page);
    const asImage = (svg) => `data:image/svg+xml,${encodeURIComponent(svg)}`;
    const colourOf = (port) => css(portColour(port));
    const activePort = (ports) => (ports.find((port) => port.name === page.port) ?? ports[0]).name;
    // That a port has nothing yet is a step in picking, and no fault.
    const awaitedPort = (fault, ports) =>
      /^ports.*: (holds nothing|is missing|needs one)/.test(fault.message) && ports?.find((port) => !port.holds.length);
    return () => slots.default({ page, groupsOf, asImage, colourOf, activePort, awaitedPort });
  },
};
