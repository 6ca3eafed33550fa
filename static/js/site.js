import { offerMap } from "./map/offer.js";

offerMap(document.getElementById("site"), {});
