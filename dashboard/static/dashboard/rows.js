// Adds, moves and removes the rows of a nested form (dashboard/forms/nested.py). After each change every input is
// renamed to its dotted path, which is all that the server needs to read the new shape.
"use strict";

const owned = (parent, selector) =>
  [...parent.querySelectorAll(selector)].filter((node) => node.parentElement.closest("[data-row], form") === parent);

function rename(row, path) {
  const old = row.dataset.row;
  row.dataset.row = path;
  for (const node of owned(row, "[name], [id], [for]")) {
    for (const attribute of ["name", "id", "for", "aria-describedby"]) {
      if (node.hasAttribute(attribute)) node.setAttribute(attribute, node.getAttribute(attribute).replaceAll(old, path));
    }
  }
}

function renumber(parent, prefix = "") {
  for (const list of owned(parent, "[data-list]")) {
    [...list.children].forEach((row, index) => {
      const path = `${prefix}${list.dataset.list}.${index}`;
      rename(row, path);
      renumber(row, `${path}.`);
    });
  }
}

// A row's number belongs to its place in the list, so two rows that trade places also trade numbers.
// Inputs that name such numbers go on naming the same rows.
function swap(upper, lower) {
  if (!upper || !lower) return;
  const [first, second] = [upper, lower].map((row) => owned(row, "[data-place]")[0]);
  if (first) {
    const traded = { [first.value]: second.value, [second.value]: first.value };
    for (const input of upper.parentElement.querySelectorAll("[data-names-places]")) {
      input.value = input.value.replace(/\d+/g, (number) => traded[number] ?? number);
    }
    [first.value, second.value] = [second.value, first.value];
  }
  upper.before(lower);
}

function add(parent, name, template) {
  const [list] = owned(parent, `[data-list="${name}"]`);
  const row = document.getElementById(`new-${template}`).content.firstElementChild.cloneNode(true);
  const [place] = owned(row, "[data-place]");
  if (place) {
    const highest = Math.max(0, ...[...list.querySelectorAll("[data-place]")].map((input) => Number(input.value)));
    place.value = highest - (highest % 10) + 10;
  }
  list.append(row);
  return row.querySelector(":is(input, select):not([type=hidden], [data-place])");
}

function remove(row) {
  const parent = row.parentElement.closest("[data-row], form");
  const [addButton] = owned(parent, `[data-row-action=add][value="${row.parentElement.dataset.list}"]`);
  row.remove();
  return addButton;
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-row-action]");
  if (!button) return;
  const { form } = button;
  const row = button.closest("[data-row], form");
  const actions = {
    add: () => add(row, button.value, button.dataset.template),
    remove: () => remove(row),
    up: () => swap(row.previousElementSibling, row),
    down: () => swap(row, row.nextElementSibling),
  };
  const focus = actions[button.dataset.rowAction]() ?? button;
  renumber(form);
  focus.focus();
});
