// What users wrote only ever goes into textContent, so it is never taken for markup.

const PAGE = 50, MOST_JOBS = 1000, POLL_MILLISECONDS = 1000;
const JOB_FILE = /\.(ya?ml|json)$/i;
const byId = (id) => document.getElementById(id);
const rows = new Map();
let limit = PAGE;
let chosen = new Map();
let latest = 0;
let offline = false;

class Refused extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

async function ask(path, options = {}) {
  const token = sessionStorage.getItem("token");
  const headers = {...options.headers, ...(token && {Authorization: `Bearer ${token}`})};
  const response = await fetch(path, {...options, headers}).catch(() => {
    throw new Refused("The service cannot be reached.");
  });
  if (response.ok) return response;
  const refusal = await response.json().catch(() => ({}));
  throw new Refused(refusal.detail ?? `The service answered ${response.status}.`, response.status);
}

function say(id, message) {
  byId(id).textContent = message ?? "";
  byId(id).hidden = !message;
}

function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

function duration(seconds) {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

function detailOf({status, error, progress, estimate}) {
  if (error) return error;
  if (status === "queued") return "waiting for its turn";
  const parts = [counted(progress.tasks, "task")];
  if (status !== "running") return parts[0];
  parts.unshift(`${Math.floor(100 * progress.fraction)}%`);
  if (progress.seconds_left != null) parts.push(`about ${duration(progress.seconds_left)} left`);
  if (estimate?.pf != null) parts.push(`Pf so far ${estimate.pf_is_upper_limit ? "below " : ""}${estimate.pf.toExponential(2)}`);
  if (estimate?.cases != null) parts.push(`${estimate.cases_done} of ${counted(estimate.cases, "case")}`);
  return parts.join(" · ");
}

async function attempt(action) {
  say("trouble", null);
  await action().catch((error) => say("trouble", error.message));
  await refresh();
}

async function openReport(id) {
  // A browser lets only a click open a tab, and a link could not carry the token.
  const tab = window.open("", "_blank");
  if (!tab) throw new Error("The browser did not let the report open. Allow pop-ups for this page.");
  tab.document.body.textContent = "Drawing the report…";
  try {
    tab.location = URL.createObjectURL(await (await ask(`v1/jobs/${id}/report`)).blob());
  } catch (error) {
    tab.close();
    throw error;
  }
}

function newRow({id}) {
  const row = byId("job").content.firstElementChild.cloneNode(true);
  row.dataset.id = id;
  row.querySelector(".report").onclick = () => attempt(() => openReport(id));
  for (const action of ["cancel", "retry"]) {
    row.querySelector(`.${action}`).onclick = () => attempt(() => ask(`v1/jobs/${id}/${action}`, {method: "POST"}));
  }
  return row;
}

function fill(row, job) {
  const part = (name) => row.querySelector(`.${name}`);
  const texts = {
    name: job.name ?? "no name",
    id: job.id,
    kind: job.kind.replace("_", " ") + (job.cases > 1 ? `, ${counted(job.cases, "case")}` : ""),
    submitted: new Date(job.created_at).toLocaleString(undefined, {dateStyle: "medium", timeStyle: "short"}),
    status: job.status,
    detail: detailOf(job),
  };
  // Text that is written again loses its selection.
  for (const [name, text] of Object.entries(texts)) {
    if (part(name).textContent !== text) part(name).textContent = text;
  }
  part("status").className = `status ${job.status}`;
  Object.assign(row.querySelector("progress"), {value: job.progress.fraction, hidden: job.status !== "running"});
  part("report").hidden = !["succeeded", "partial", "failed"].includes(job.status);
  part("cancel").hidden = !["queued", "running"].includes(job.status);
  part("retry").hidden = !["failed", "partial", "cancelled"].includes(job.status);
}

function showJobs({jobs, next}) {
  const listed = new Set(jobs.map((job) => job.id));
  for (const [id, row] of rows) {
    if (!listed.has(id) && rows.delete(id)) row.remove();
  }
  jobs.forEach((job, place) => {
    if (!rows.has(job.id)) rows.set(job.id, newRow(job));
    const row = rows.get(job.id), present = byId("jobs").children[place];
    fill(row, job);
    if (present !== row) byId("jobs").insertBefore(row, present ?? null);
  });
  byId("no-jobs").hidden = jobs.length > 0;
  byId("more").hidden = next == null || limit >= MOST_JOBS;
}

function showWorkers({workers, schedulers}) {
  const done = schedulers.reduce((sum, each) => sum + each.tasks_done, 0);
  const idle = schedulers.length ? "No scheduler reaches its workers" : "No scheduler is running";
  const busy = `${counted(workers, "worker")} · ${counted(schedulers.length, "scheduler")} · ${counted(done, "task")} done`;
  byId("workers").textContent = schedulers.some((each) => each.reaches_workers) ? busy : `${idle}, so jobs wait.`;
}

function showSignedIn(signedIn) {
  byId("sign-in").hidden = signedIn;
  byId("signed-in").hidden = !signedIn;
  byId("sign-out").hidden = !(signedIn && sessionStorage.getItem("token"));
  if (signedIn) return;
  showJobs({jobs: []});
  byId("workers").textContent = "";
}

async function refresh() {
  const turn = ++latest;
  try {
    const [jobs, workers] = await Promise.all([`v1/jobs?limit=${limit}`, "v1/workers"].map(async (path) => (await ask(path)).json()));
    if (turn !== latest) return;
    showSignedIn(true);
    showJobs(jobs);
    showWorkers(workers);
    if (offline) say("trouble", null);
    offline = false;
  } catch (error) {
    if (turn !== latest) return;
    offline = error.status !== 401;
    say("trouble", offline || sessionStorage.getItem("token") ? error.message : null);
    if (offline) return;
    sessionStorage.removeItem("token");
    showSignedIn(false);
  }
}

function choose(input, other) {
  const paths = [...input.files].map((file) => [file.webkitRelativePath || file.name, file]);
  chosen = new Map(paths.filter(([path]) => !path.includes("/.")));
  other.value = "";
  const jobs = [...chosen.keys()].filter((path) => JOB_FILE.test(path)).sort((a, b) => a.length - b.length);
  byId("job-file").replaceChildren(...jobs.map((path) => new Option(path, path)));
  byId("choice").hidden = jobs.length < 2;
  byId("submit").disabled = !jobs.length;
  say("refusal", chosen.size && !jobs.length ? "None of these is a job file, which ends in .yaml, .yml or .json." : null);
}

function inBase64(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve({base64: reader.result.split(",")[1] ?? ""});
    reader.onerror = () => reject(new Error(`${file.name} has changed or cannot be read. Choose it again.`));
    reader.readAsDataURL(file);
  });
}

async function submit() {
  const files = Object.fromEntries(await Promise.all([...chosen].map(async ([path, file]) => [path, await inBase64(file)])));
  const body = JSON.stringify({job_file: byId("job-file").value, files});
  await ask("v1/uploads", {method: "POST", headers: {"Content-Type": "application/json"}, body});
}

for (const [id, other] of [["files", "folder"], ["folder", "files"]]) {
  byId(id).onchange = () => choose(byId(id), byId(other));
}
byId("upload").onsubmit = async (event) => {
  event.preventDefault();
  byId("submit").disabled = true;
  say("refusal", null);
  await submit().catch((error) => say("refusal", error.message));
  // A file that is mended must be chosen anew, and a browser ignores the same choice twice.
  byId("upload").reset();
  byId("choice").hidden = true;
  await refresh();
};
byId("sign-in").onsubmit = (event) => {
  event.preventDefault();
  const token = byId("token").value.trim();
  byId("sign-in").reset();
  if (!/^[ -~]+$/.test(token)) return say("trouble", "A token is printable ASCII.");
  attempt(async () => sessionStorage.setItem("token", token));
};
byId("sign-out").onclick = () => attempt(async () => sessionStorage.removeItem("token"));
byId("more").onclick = () => attempt(async () => (limit += PAGE));

for (await refresh(); ; ) {
  await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
  if (!document.hidden && byId("sign-in").hidden) await refresh();
}
