// A survey's questions: sliders, "other" fields, and questions that depend on an earlier answer.

/**
 * Returns a function that shows just the questions that apply. It also runs after each change.
 * @param {HTMLFormElement} form
 */
export function prepareQuestions(form) {
  for (const input of form.querySelectorAll("input")) {
    if (input.type === "range") prepareSlider(input);
    if ("other" in input.dataset) input.oninput = () => tickOther(input);
  }
  for (const hint of form.querySelectorAll(".without-script")) hint.remove();
  const update = () => showThoseThatApply(form);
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

/** @param {HTMLInputElement} field */
function tickOther(field) {
  const option = field.previousElementSibling?.querySelector("input");
  if (option && field.value) option.checked = true;
}

/**
 * A question that does not apply is disabled, so it is neither required nor sent.
 * @param {HTMLFormElement} form
 */
function showThoseThatApply(form) {
  for (const question of form.querySelectorAll("fieldset")) {
    const { dependsOn, wanted = "[]" } = question.dataset;
    if (!dependsOn) continue;
    /** @type {string[]} */
    const answers = JSON.parse(wanted);
    const given = new FormData(form).getAll(dependsOn).map((each) => String(each).trim());
    const applies = given.some(
      (each) =>
        each && (!answers.length || answers.includes(each) || answers.includes(asNumber(each))),
    );
    question.hidden = question.disabled = !applies;
  }
}

/** Write a typed number as the server does, so that 7,50 matches 7.5. @param {string} text */
function asNumber(text) {
  return String(Number(text.replace(",", ".")));
}
