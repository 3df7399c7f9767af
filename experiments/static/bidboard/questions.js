// A survey's questions: sliders, "other" fields, and questions that depend on an earlier answer.

/**
 * Returns a function that shows just the questions that apply. It also runs after each change.
 * @param {HTMLFormElement} form
 */
export function prepareQuestions(form) {
  for (const input of form.querySelectorAll("input")) {
    if (input.type === "range") prepareSlider(input);
    if ("other" in input.dataset) prepareOther(input);
  }
  for (const hint of form.querySelectorAll(".without-script")) hint.remove();
  const refused = refusedQuestions(form);
  const update = () => showThoseThatApply(form, refused);
  for (const type of ["input", "click"]) form.addEventListener(type, update);
  form.querySelector(".errorlist")?.closest("fieldset")?.scrollIntoView({ block: "center" });
  return update;
}

/** A slider has no answer until it is touched. @param {HTMLInputElement} slider */
function prepareSlider(slider) {
  const { name } = slider;
  if ("unset" in slider.dataset) {
    [slider.dataset.name, slider.name] = [name, ""];
    if ("required" in slider.dataset) {
      slider.setCustomValidity(gettext("Please click on the scale."));
    }
  }
  slider.oninput = slider.onclick = () => {
    slider.removeAttribute("data-unset");
    slider.name = name;
    slider.setCustomValidity("");
    const output = slider.parentElement?.querySelector("output");
    if (output) output.value = slider.value;
  };
}

/** Typing ticks the option, and a draft that is put back does not. @param {HTMLInputElement} field */
function prepareOther(field) {
  const option = field.previousElementSibling?.querySelector("input");
  if (!option) return;
  field.oninput = ({ isTrusted }) => {
    if (isTrusted && field.value) option.checked = true;
  };
  // The server takes any text that is left here as a tick.
  option.oninput = () => {
    if (!option.checked) field.value = "";
  };
}

/**
 * Returns each question that the server marked, with the answer for which it was asked. It stays in
 * sight while that answer stands, even if the server reads the answer otherwise than this page.
 * @param {HTMLFormElement} form
 */
function refusedQuestions(form) {
  const marked = [...form.querySelectorAll("fieldset")].filter((q) =>
    q.querySelector(".errorlist"),
  );
  return new Map(marked.map((q) => [q, answersTo(form, q.dataset.dependsOn ?? "").join()]));
}

/**
 * A question that does not apply is disabled, so it is neither required nor sent.
 * @param {HTMLFormElement} form @param {Map<HTMLFieldSetElement, string>} refused
 */
function showThoseThatApply(form, refused) {
  for (const question of form.querySelectorAll("fieldset")) {
    const { dependsOn, wanted = "[]" } = question.dataset;
    if (!dependsOn) continue;
    /** @type {string[]} */
    const answers = JSON.parse(wanted);
    const given = answersTo(form, dependsOn);
    const applies = given.some((each) => !answers.length || answers.includes(each));
    question.hidden = question.disabled = !applies && refused.get(question) !== given.join();
  }
}

/**
 * Returns the answers as the server spells them, so that 7,50 matches 7.5.
 * @param {HTMLFormElement} form @param {string} name
 */
function answersTo(form, name) {
  const field = form.elements.namedItem(name);
  const given = new FormData(form).getAll(name).map(String);
  if (field instanceof RadioNodeList) return given;
  const typed = given.map((each) => each.trim().toLowerCase()).filter(Boolean);
  if (field instanceof HTMLTextAreaElement) return typed;
  return typed.map((each) => String(Number(each.replace(",", "."))));
}
