// Every page works without this script. It asks before grave actions, and keeps live pages fresh.
"use strict";

const REFRESH_MS = 2000;
// A page that is slow to make is asked for less often, so that watching it cannot load the database.
const IDLE_FACTOR = 10;

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  const target = event.target.elements.namedItem("target")?.value;
  if (question && !confirm(question.replace("{target}", () => target))) event.preventDefault();
});

document.addEventListener("input", (event) => (event.target.dataset.typed = "true"));

// On a narrow screen the links are one row that scrolls.
for (const link of document.querySelectorAll("[aria-current]")) {
  link.scrollIntoView({ block: "nearest", inline: "center" });
}

function replaceRegion(region, fresh) {
  // A form that is drawn again is still the same form, with its key and what was typed in it.
  const keys = region.querySelectorAll("[name=form_key]");
  fresh.querySelectorAll("[name=form_key]").forEach((key, n) => (key.value = keys[n]?.value ?? key.value));
  for (const field of region.querySelectorAll("input:not([type=hidden])")) {
    // No event tells of what was typed before this script ran, or what the browser put back.
    if (field.value !== field.defaultValue) field.dataset.typed = "true";
    const twin = fresh.querySelector(`input[name="${field.name}"]`);
    if (twin && field.dataset.typed) [twin.value, twin.dataset.typed] = [field.value, "true"];
  }
  const selection = getSelection();
  const reading = !selection.isCollapsed && region.contains(selection.anchorNode);
  if (reading || region.querySelector(":focus-visible, .fix[open]") || region.isEqualNode(fresh)) return;
  const offsets = [...region.querySelectorAll(".scroll")].map((table) => table.scrollLeft);
  region.replaceWith(fresh);
  fresh.querySelectorAll(".scroll").forEach((table, n) => (table.scrollLeft = offsets[n] ?? 0));
}

// Returns whether the page is still live: an auction's stops being so when it ends.
async function update() {
  const response = await fetch(location.href);
  if (response.redirected) location.reload();
  if (!response.ok) throw new Error(response.statusText);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  for (const region of document.querySelectorAll("[data-live]")) {
    replaceRegion(region, page.getElementById(region.id));
  }
  for (const chart of document.querySelectorAll("[data-points]")) {
    const { points } = page.getElementById(chart.id).dataset;
    if (points !== chart.dataset.points) chart.dataset.points = points;
  }
  return page.querySelector("[data-refresh]") !== null;
}

async function refresh() {
  const began = performance.now();
  let live = true;
  let failed = false;
  try {
    if (!document.hidden) live = await update();
  } catch {
    failed = true;
  }
  document.getElementById("stale").hidden = !failed;
  const pause = failed ? 0 : IDLE_FACTOR * (performance.now() - began);
  if (live) setTimeout(refresh, Math.max(REFRESH_MS, pause));
}

if (document.querySelector("[data-refresh]")) setTimeout(refresh, REFRESH_MS);
