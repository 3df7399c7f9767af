// The last page. The next person at this computer must find nothing that this one wrote.

import { keep, keptKeys } from "./storage.js";

for (const key of keptKeys()) keep(key, null);
