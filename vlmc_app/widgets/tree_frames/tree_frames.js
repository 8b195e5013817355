import { announce, channels } from "../tree_view/channel.js";

/** @import { LoaderData } from "../tree_view/types.js" */
/** @import { Mounting } from "../../components/mounting.js" */

/** @param {Mounting<LoaderData, unknown>} mounting */
export default function ({ data, setStateValue }) {
  if (channels.frameSets.get(data.view)?.name === data.name) return;
  if (data.frameSet) {
    channels.frameSets.set(data.view, { name: data.name, ...JSON.parse(data.frameSet) });
    announce();
  }
  setStateValue("ask", data.frameSet ? null : data.name);
}
