"use strict";
// Keeps every slider on the page at one moment, and announces it to the 3D view.
(() => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const frames = all("#frames img");
  const FRAME_MS = 300;
  let current = frames.findIndex((frame) => !frame.hidden);
  let timer = null;

  function show(moment) {
    current = moment;
    frames.forEach((frame, index) => { frame.hidden = index !== moment; });
    for (const slider of all(".time")) {
      slider.value = moment;
      slider.setAttribute("aria-valuetext", frames[moment].alt);
    }
    for (const output of all(".moment")) output.textContent = frames[moment].alt;
    document.dispatchEvent(new CustomEvent("moment", { detail: moment }));
  }

  function play(on) {
    clearInterval(timer);
    timer = on ? setInterval(advance, FRAME_MS) : null;
    for (const button of all(".play")) button.textContent = on ? button.dataset.pause : button.dataset.play;
    if (on && current === frames.length - 1) show(0);
  }

  function advance() {
    show(current + 1);
    if (current === frames.length - 1) play(false);
  }

  for (const slider of all(".time")) {
    slider.addEventListener("input", () => {
      play(false);
      show(Number(slider.value));
    });
  }
  for (const button of all(".play")) button.addEventListener("click", () => play(timer === null));
  if (frames.length) show(current);
})();
