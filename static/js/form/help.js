// Sets up the input aids for both reports and prepared reports.
import { offerMap } from "../map/offer.js";
import { localButtons, suggestHazards, suggestRecipients, summariseRecipients } from "./buttons.js";
import { offerPlaces } from "./place.js";

/** Returns a button handler, which returns false if the server must handle the button. */
export function offerHelp(form) {
  const handleLocally = localButtons(form);
  offerPlaces(form);
  suggestHazards(form);
  suggestRecipients(form);
  summariseRecipients(form);
  offerMap(form, JSON.parse(document.getElementById("geometry").textContent));
  return handleLocally;
}
