// A picture with alt text, its finding in words, and its numbers folded beneath it.

const QUIET = 60; // milliseconds with no input before the kernel is asked to draw ahead

// While a slider has the focus and is at rest, ask the kernel for the pictures next to this one.
function drawAhead(model, el, signal) {
  let timer;
  let held = false;
  const sliders = () => [...(el.closest(".bedlab")?.querySelector(".bedlab-sliders")?.children ?? [])];
  const ask = () => {
    const slider = sliders().findIndex((each) => each.contains(document.activeElement));
    if (slider >= 0 && !held && !el.closest(".bedlab").dataset.state) model.send({ slider });
  };
  const soon = () => (clearTimeout(timer), (timer = setTimeout(ask, QUIET)));
  const listeners = {
    focusin: soon,
    keydown: () => clearTimeout(timer),
    keyup: soon,
    pointerdown: () => (held = true),
    pointerup: () => ((held = false), soon()),
  };
  for (const [type, listener] of Object.entries(listeners))
    window.addEventListener(type, listener, { capture: true, signal });
  model.on("change:source", soon);
  model.on("msg:custom", soon);
}

function render({ model, el }) {
  el.classList.add("bedlab-view", "tex2jax_ignore", "mathjax_ignore");
  el.innerHTML = `<img><div class="bedlab-spoken" role="status"></div>
    <details class="bedlab-numbers"><summary>The numbers in this picture</summary>
    <div class="jp-RenderedHTMLCommon"></div></details>`;
  const [image, spoken, fold] = el.children;
  const showers = {
    source: (source) => source && (image.src = source),
    finding: (finding) => (image.alt = spoken.textContent = finding),
    numbers: (numbers) => (fold.lastChild.innerHTML = numbers),
    above: (above) => image.style.setProperty("--above", `${above}px`),
  };
  for (const [name, show] of Object.entries(showers)) {
    model.on(`change:${name}`, () => show(model.get(name)));
    show(model.get(name));
  }
  fold.open = model.get("unfolded");
  fold.addEventListener("toggle", () => {
    model.set("unfolded", fold.open);
    model.save_changes();
  });
  const life = new AbortController();
  drawAhead(model, el, life.signal);
  return () => life.abort();
}

export default { render };
