// The plans and fronts that have been fetched, each unpacked once.

const loaded = new Map(); // for each path, { key, promise }

function loadOnce(path, key, load) {
  if (loaded.get(path)?.key !== key) {
    const promise = load();
    loaded.set(path, { key, promise });
    promise.catch(() => loaded.get(path)?.promise === promise && loaded.delete(path));
  }
  return loaded.get(path).promise;
}

/** The server's plan, with its `schedule` unpacked, or null if it has none yet. */
async function unpackPlan(plan) {
  const times = timeWords(plan.times);
  const [pinned, frozen, running] = [plan.pinned, plan.frozen, plan.running].map(
    (steps) => new Set(steps),
  );
  let schedule = null;
  if (plan.schedules) {
    const [packedShop, packed] = [plan.schedules.shops[0], plan.schedules.plans[0]];
    const shop = Object.assign(await unpackShop(packedShop, times), { pinned, frozen });
    schedule = await unpackSchedule(shop, packed.schedules[0]);
    if (packed.changes) Object.assign(schedule, await unpackJson(packed.changes));
  }
  return { ...plan, times, schedule, pinned, frozen, running, isRelease: !!releaseOf(plan.ref) };
}

const keepPlan = (plan) => loadOnce(plan.ref, plan.key, () => unpackPlan(plan));

const loadPlan = (ref) =>
  loadOnce(ref, releaseOf(ref) ? ref : (entryOf(ref).key ?? server.state.revision), () =>
    get(`plans/${ref}`).then(unpackPlan),
  );

/** { id, front, quote }, or null where there is no front. */
async function loadFront(ref) {
  const id = entryOf(ref)?.front ?? null;
  if (id === null) return null;
  return loadOnce(`${ref}/front`, id, () =>
    get(`plans/${ref}/front`).then(
      (found) => ({ ...found, front: unpackFront(found.front) }),
      // An edit can drop the front while it is on its way.
      (refusal) => (refusal.status === 404 ? null : Promise.reject(refusal)),
    ),
  );
}

const loadData = () => loadOnce("data", server.state.data.key, () => get("data"));

/** An operation as the server knows it. */
const namedStep = ({ shop, job, step }, row) => ({ job: shop.jobs[job[row]], step: step[row] });
