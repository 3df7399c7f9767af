// Calling a person who may be looking elsewhere: the tab's title, and a sound if they want one.

import { byId } from "../dom.js";
import { keep, recall } from "../storage.js";

const NOTES_HZ = [660, 880];
const NOTE_SECONDS = 0.16;

export class Attention {
  #title = document.title;
  #wantsSound = byId("sound", HTMLInputElement);
  #call = "";
  #quietAt = 0;
  /** @type {AudioContext | null} */
  #audio = null;

  constructor() {
    this.#wantsSound.checked = recall("sound") !== null;
    this.#wantsSound.onchange = () => {
      keep("sound", this.#wantsSound.checked ? "on" : null);
      this.#chime();
    };
    // After a reload, a browser may allow sound only once the person has touched the page.
    for (const type of ["pointerup", "keydown"]) {
      document.addEventListener(type, () => void this.#speaker()?.resume());
    }
  }

  /** @param {string} call What the person is wanted for. It is empty while they wait. */
  update(call) {
    document.title = call ? `● ${call} · ${this.#title}` : this.#title;
    if (call && call !== this.#call) this.#chime();
    this.#call = call;
  }

  #speaker() {
    if (!this.#wantsSound.checked || !("AudioContext" in window)) return null;
    this.#audio ??= new AudioContext();
    return this.#audio;
  }

  #chime() {
    const audio = this.#speaker();
    // While sound is not allowed the audio clock stands still, so chimes must not pile up.
    if (!audio || audio.currentTime < this.#quietAt) return;
    this.#quietAt = audio.currentTime + NOTE_SECONDS;
    NOTES_HZ.forEach((frequency, index) => {
      const start = audio.currentTime + index * NOTE_SECONDS;
      const [tone, volume] = [new OscillatorNode(audio, { frequency }), new GainNode(audio)];
      volume.gain.setValueAtTime(0.2, start);
      volume.gain.exponentialRampToValueAtTime(0.001, start + 2 * NOTE_SECONDS);
      tone.connect(volume).connect(audio.destination);
      tone.start(start);
      tone.stop(start + 2 * NOTE_SECONDS);
    });
  }
}
