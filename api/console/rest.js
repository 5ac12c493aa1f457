export const API = "/api/v1";

export const runPath = (id) => `/runs/${encodeURIComponent(id)}`;

// Not crypto.randomUUID, which a page on plain HTTP across the network does not have.
export const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

export async function send(method, path, body, { key, signal } = {}) {
  const json = body !== undefined && !(body instanceof FormData);
  const headers = { "Beachmark-Operator": encodeURIComponent(localStorage.operator ?? "") };
  if (json) headers["Content-Type"] = "application/json";
  if (key) headers["Idempotency-Key"] = key;
  let response;
  try {
    response = await fetch(API + path, { method, headers, signal, body: json ? JSON.stringify(body) : body });
  } catch {
    throw new Error("The server does not answer.");
  }
  if (response.ok) return response;
  const { error } = await response.json().catch(() => ({ error: { message: response.statusText } }));
  throw Object.assign(new Error(error.message), { code: error.code });
}

async function call(...request) {
  const response = await send(...request);
  return response.status === 204 ? null : response.json();
}

export const get = (path, options) => call("GET", path, undefined, options);

export const post = (path, body, options) => call("POST", path, body, options);

/** Fetched first, so that a slow report shows as work under way, and a refusal as words. */
export async function download(path, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await (await send("GET", path)).blob());
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
