// What this tab keeps across a reload. Where storage is blocked, the pages work without it.

/** @param {string} key */
export function recall(key) {
  try {
    return sessionStorage.getItem(key);
  } catch {
    return null;
  }
}

/** @param {string} key @param {string | null} value Null forgets the key. */
export function keep(key, value) {
  try {
    if (value === null) sessionStorage.removeItem(key);
    else sessionStorage.setItem(key, value);
  } catch {
    // What is on the page still survives everything but a reload.
  }
}

export function keptKeys() {
  try {
    return Object.keys(sessionStorage);
  } catch {
    return [];
  }
}
