const byId = (id) => document.getElementById(id);
const simulating = byId("simulator") !== null;

// The run that the user has made: { system, text, undone }. The text is a saved run, or empty for a fresh start.
// It is kept whole when edited tables follow it only part of the way, in case the edit is taken back.
let wanted = JSON.parse(sessionStorage.getItem("run")) ?? { system: "", text: "", undone: [] };
// What the server last made of it.
let shown = null;
// Actions take turns, so that each starts from what the one before has left.
let queue = Promise.resolve();

function act(action) {
  queue = queue.then(action).catch((error) => { byId("error").textContent = error.message; });
}

async function ask(path, query, options) {
  const response = await fetch(`${path}?${new URLSearchParams(query)}`, options);
  if (!response.ok) throw new Error(await response.text());
  return response;
}

async function show(next) {
  const response = await ask("/simulate", { system: next.system, filter: byId("filter").value }, { method: "POST", body: next.text });
  const before = shown;
  shown = await response.json();
  wanted = { ...next, system: shown.system };
  sessionStorage.setItem("run", JSON.stringify(wanted));
  byId("error").textContent = "";
  // Replacing a button while it is pressed would lose the click.
  if (shown.html !== before?.html) {
    byId("view").innerHTML = shown.html;
    byId("chart").scrollTop = byId("chart").scrollHeight;
    document.querySelector(`#diagram .node.s${byId("diagram").dataset.state}`)?.scrollIntoView({ block: "center", inline: "nearest" });
  }
  byId("undo").disabled = JSON.parse(shown.saved).steps.length === 0;
  byId("redo").disabled = wanted.undone.length === 0;
}

// edit changes the run that is on the screen, and the list of steps that were undone.
function edit(change) {
  const run = JSON.parse(shown.saved);
  const undone = [...wanted.undone];
  delete run.until; // a wait at the end of a timed run does not outlast a change
  change(run, undone);
  return show({ system: wanted.system, text: JSON.stringify(run), undone });
}

const begin = (system) => show({ system, text: "", undone: [] });

async function loadTrace(system, check) {
  const response = await ask("/trace", { system, check });
  await show({ system, text: await response.text(), undone: [] });
}

// runUntil takes { row } or { condition }.
async function runUntil(goal) {
  document.body.classList.add("busy");
  try {
    const response = await ask("/until", goal, { method: "POST", body: shown.saved });
    await show({ system: wanted.system, text: await response.text(), undone: [] });
  } finally {
    document.body.classList.remove("busy");
    byId("goal").value = "";
  }
}

function save() {
  const run = JSON.parse(shown.saved);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([shown.saved], { type: "application/json" }));
  link.download = `${run.title ?? run.system}.run.json`;
  link.click();
}

function take(step) {
  byId("filter").value = "";
  return edit((run, undone) => {
    run.steps.push(step);
    undone.length = 0;
  });
}

const buttons = {
  undo: () => edit((run, undone) => undone.push(...run.steps.splice(-1))),
  redo: () => edit((run, undone) => run.steps.push(...undone.splice(-1))),
  // After an edit, the run's system or parameters may be gone.
  restart: async () => {
    try {
      await edit((run, undone) => undone.push(...run.steps.splice(0).reverse()));
    } catch {
      await begin(wanted.system).catch(() => begin(""));
    }
  },
  save,
  open: () => byId("file").click(),
};

function startSimulator() {
  document.addEventListener("click", ({ target }) => {
    const button = target.closest("button");
    if (button?.dataset.offer) {
      const from = shown;
      act(() => from.saved === shown.saved && take(from.offers[button.dataset.offer])); // a double click is one step
    } else if (button) {
      act(buttons[button.id]);
    }
  });
  document.addEventListener("change", ({ target }) => act(async () => {
    if (target.id === "system") await begin(target.value);
    if (target.id === "trace" && target.value) await loadTrace(wanted.system, target.value);
    if (target.id === "goal" && target.value) await runUntil({ row: target.value });
    if (target.dataset.parameter) await edit((run) => { run.parameters[target.dataset.parameter] = target.value; });
    if (target.id === "until") await edit((run) => { run.until = target.value; });
    if (target.id === "file" && target.files.length > 0) {
      const text = await target.files[0].text();
      target.value = "";
      await show({ system: wanted.system, text, undone: [] });
    }
  }));
  byId("run").addEventListener("submit", (event) => {
    event.preventDefault();
    act(() => runUntil({ condition: byId("condition").value }));
  });
  byId("filter").addEventListener("input", () => act(() => show(wanted)));

  const query = new URLSearchParams(location.search);
  history.replaceState(null, "", location.pathname);
  act(() => query.has("check") ? loadTrace(query.get("system"), query.get("check")) : show(wanted));
}

// follow keeps the page in step with the tables. A verdict that may be out of date is dimmed.
async function follow(edition) {
  const status = await fetch("/status").then((response) => response.json()).catch(() => null);
  const label = byId("status");
  label.textContent = !status ? "server stopped" : status.checking ? "checking…" : status.outcome ?? "errors";
  label.className = `verdict ${status?.problem ? "fail" : status?.outcome ?? "unknown"}`;
  document.body.classList.toggle("stale", !status || status.checking);
  if (status && status.edition !== edition) {
    if (!simulating) byId("progress").innerHTML = status.progress ?? "";
    if (simulating) act(() => show(wanted));
    else if (!status.checking) return location.reload();
  }
  setTimeout(follow, 150, status?.edition ?? edition);
}

if (simulating) startSimulator();
follow(byId("bar").dataset.edition);
