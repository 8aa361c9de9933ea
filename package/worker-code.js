/** What a worker runs. `make package` writes the site's own script here. */
export const code = "";
