import { announce, channels } from "../tree_view/channel.js";

/** @import { CourierData } from "../tree_view/types.js" */
/** @import { Mounting } from "../../components/mounting.js" */

/** @param {Mounting<CourierData, unknown>} mounting */
export default function ({ data, setStateValue }) {
  if (channels.films.get(data.view)?.name === data.name) return;
  if (data.film) {
    channels.films.set(data.view, { name: data.name, ...JSON.parse(data.film) });
    announce();
  }
  setStateValue("ask", data.film ? null : data.name);
}
