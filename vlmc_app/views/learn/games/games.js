// Shows either game. The server hears of it only when the player opens the sequence as a corpus.

import { make, saveFile, shape } from "../../../components/elements.js";
import { sideName } from "./habits.js";
import { SIDES } from "./online_tree.js";
import { drawScore, drawSecret, drawTree, leadInWords } from "./pictures.js";
import { DIFFICULTIES, HiddenGame, MindGame, MOST_PRESSES } from "./rules.js";

/** @import { Data } from "./types.js" */
/** @import { Mounting } from "../../../components/mounting.js" */

// A game outlasts a reload and a visit to another page. The number is the version of what is stored.
const STORED = "vlmc.games.1";
const FEWEST_ROUNDS = 10;
const TAPE_ROUNDS = 50;
/** @type {Record<string, string>} */
const KEYS = { ArrowLeft: "L", ArrowRight: "R" };
const CONTROLS = "a, button, input, select, textarea, [role=dialog], [role=menu]";
const WORDS = {
  mind: {
    prompt: "The tree has made its guess. Press left or right.",
    rows: ["You pressed", "Tree's guess"],
    stop: "Stop and see the result",
    fitted: "Your tree",
    key: "Each box is a context: your last presses, oldest first. It shows what you pressed next, and how often the context came up. Dotted twigs grow with the evidence for a longer context.",
  },
  hidden: {
    prompt: "The tree has chosen its next move. Is it left or right?",
    rows: ["Tree's move", "Your guess"],
    stop: "Stop and see the tree",
    fitted: "The tree of your guesses",
    key: "Each box shows what you guessed after these moves, and how often they came up.",
  },
};

/** @param {HTMLElement} parent @param {string} title @param {string} key */
function addPicture(parent, title, key) {
  const figure = make("figure", parent);
  make("h2", figure, { textContent: title });
  const svg = shape("svg", make("div", figure, { className: "canvas" }), { role: "img" });
  return { svg, caption: make("figcaption", figure, { textContent: key }) };
}

/** @param {HTMLElement} parent @param {string} textContent @param {() => void} onclick */
const addButton = (parent, textContent, onclick, className = "") =>
  make("button", parent, { textContent, onclick, className });

class Board {
  /** @type {MindGame | HiddenGame} */ game;
  /** @type {(moves: string) => void} */ openAsCorpus;

  /** @param {HTMLElement} host @param {Data} data */
  constructor(host, { game, colors }) {
    this.isHidden = game === "hidden";
    this.words = WORDS[game];
    this.difficulty = sessionStorage.getItem(`${STORED}.difficulty`) ?? "Easy";
    this.root = make("div", host, { className: `game ${game}`, tabIndex: -1, role: "group", ariaLabel: "The game" });
    for (const [name, color] of Object.entries(colors)) this.root.style.setProperty(`--${name}`, color);
    const said = make("div", this.root, { className: "said", role: "status" });
    this.headline = make("p", said, { className: "headline" });
    this.detail = make("p", said);
    const tape = make("div", this.root, { className: "tape", role: "img" });
    const names = make("div", tape, { className: "names" });
    for (const textContent of this.words.rows) make("span", names, { textContent });
    this.tape = make("div", tape, { className: "rounds" });
    const panels = make("div", this.root, { className: "panels" });
    this.addControls(make("div", panels, { className: "controls" }));
    this.chart = addPicture(panels, "Who is ahead?", "");
    if (this.isHidden)
      this.truth = addPicture(panels, "The hidden tree", "Each box is a context: the tree's last moves, oldest first.");
    this.fitted = addPicture(panels, this.words.fitted, this.words.key);
    this.voice = make("div", this.root, { className: "voice", role: "status" });
    this.load();
    this.listen();
    this.root.focus({ preventScroll: true });
  }

  /** @param {HTMLElement} panel */
  addControls(panel) {
    const choices = make("div", panel, { className: "choices", role: "group", ariaLabel: "Difficulty" });
    choices.hidden = !this.isHidden;
    this.choices = Object.keys(DIFFICULTIES).map((name) => addButton(choices, name, () => this.choose(name)));
    const score = make("div", panel, { className: "score" });
    this.points = ["You", "Tree"].map((name) => make("b", make("div", score, { textContent: name })));
    this.progress = make("p", panel, { className: "progress" });
    const pads = make("div", panel, { className: "pads" });
    this.pads = SIDES.map((side) => {
      const [textContent, ariaLabel] = side === "L" ? ["← Left", "Left"] : ["Right →", "Right"];
      const pad = make("button", pads, { className: side, textContent, ariaLabel });
      // Two thumbs overlap, and a browser then reports no click. A click without a count comes from the keyboard.
      pad.onpointerdown = (event) => event.button === 0 && this.press(side);
      pad.onclick = (event) => event.detail === 0 && this.press(side);
      return pad;
    });
    const actions = make("div", panel, { className: "actions" });
    this.stop = addButton(actions, this.words.stop, () => this.end(), "wide");
    this.more = addButton(actions, "Keep playing", () => this.playOn());
    this.afterwards = [
      addButton(actions, "New game", () => this.restart(), this.isHidden ? "wide" : ""),
      addButton(actions, "Download", () => this.download()),
      addButton(actions, "Open as a corpus", () => this.openAsCorpus(this.game.rounds.moves.slice(-this.played))),
    ];
  }

  // The arrow keys work anywhere on the page, unless another control has the focus.
  listen() {
    /** @param {KeyboardEvent} event */
    const onKey = (event) => {
      if (!this.root.isConnected) return document.removeEventListener("keydown", onKey);
      if (!(event.key in KEYS) || event.altKey || event.ctrlKey || event.metaKey) return;
      const isOwn = event.composedPath().includes(this.root);
      if (!isOwn && /** @type {Element} */ (event.target).closest(CONTROLS)) return;
      event.preventDefault();
      if (!event.repeat) this.press(KEYS[event.key]);
    };
    document.addEventListener("keydown", onKey);
    new ResizeObserver(() => this.drawPictures()).observe(this.root);
  }

  get storageKey() {
    return `${STORED}.${this.isHidden ? this.difficulty : "mind"}`;
  }

  get played() {
    return this.game.rounds.guesses.length;
  }

  get isOver() {
    return this.played >= this.game.goal;
  }

  load() {
    const saved = JSON.parse(sessionStorage.getItem(this.storageKey));
    this.game = this.isHidden ? new HiddenGame(Math.random, this.difficulty, saved) : new MindGame(Math.random, saved);
    this.show();
  }

  /** @param {string} difficulty */
  choose(difficulty) {
    this.difficulty = difficulty;
    sessionStorage.setItem(`${STORED}.difficulty`, difficulty);
    this.load();
  }

  /** @param {string} side */
  press(side) {
    if (this.isOver) return;
    this.game.press(side);
    this.show();
    const { moves, guesses } = this.game.rounds;
    const other = this.isHidden ? `went ${sideName(moves.at(-1))}` : `guessed ${sideName(guesses.at(-1))}`;
    this.voice.textContent = `The tree ${other}. ${this.progress.textContent}`;
    if (matchMedia("(prefers-reduced-motion: reduce)").matches) return;
    this.pads[SIDES.indexOf(side)].animate({ transform: ["scale(0.94)", "none"] }, 140);
    this.tape.children[1].animate({ transform: ["rotateY(90deg)", "none"] }, 180);
  }

  // These three hide the button that was pressed, so the game itself takes the focus.
  end() {
    this.game.goal = this.played;
    this.show();
    this.root.focus({ preventScroll: true });
  }

  playOn() {
    if (this.game instanceof MindGame) this.game.playOn();
    this.show();
    this.root.focus({ preventScroll: true });
  }

  restart() {
    sessionStorage.removeItem(this.storageKey);
    this.load();
    this.root.focus({ preventScroll: true });
  }

  // The number keeps a class's files apart in one folder.
  download() {
    const { name, ending, text } = this.game.file();
    const number = [...text].reduce((hash, letter) => (hash * 31 + letter.charCodeAt(0)) % 899_981, 0) + 100_000;
    saveFile(`${name}-${number}.${ending}`, "text/plain", text);
  }

  show() {
    const { game, played, isOver } = this;
    sessionStorage.setItem(this.storageKey, JSON.stringify(game));
    const [headline, detail] = isOver
      ? game.result()
      : [this.words.prompt, "Use the ← and → keys, or the two large buttons."];
    if (this.headline.textContent !== headline || this.detail.textContent !== detail)
      [this.headline.textContent, this.detail.textContent] = [headline, detail];
    this.root.classList.toggle("over", isOver);
    const lead = game.courses(isOver)[0].leads.at(-1);
    for (const [index, own] of [lead, -lead].entries()) {
      this.points[index].textContent = String((played + own) / 2);
      this.points[index].classList.toggle("ahead", own > 0);
    }
    this.progress.textContent = `${leadInWords(lead)} after ${played}${isOver ? "" : ` of ${game.goal}`} rounds.`;
    for (const choice of this.choices) choice.ariaPressed = String(choice.textContent === this.difficulty);
    for (const pad of this.pads) pad.ariaDisabled = String(isOver);
    this.stop.hidden = isOver;
    this.stop.disabled = played < FEWEST_ROUNDS;
    this.more.hidden = !isOver || this.isHidden;
    this.more.disabled = played >= MOST_PRESSES;
    for (const button of this.afterwards) button.hidden = !isOver;
    this.drawTape();
    this.drawPictures();
  }

  // Newest first, as the row is laid out from the right. A correct guess is filled in.
  drawTape() {
    const { moves, guesses } = this.game.rounds;
    /** @param {string[][]} cells */
    const column = (...cells) => {
      const round = make("div", this.tape);
      for (const [textContent, className] of cells) make("span", round, { textContent, className });
    };
    this.tape.replaceChildren();
    const [chosen, open] = [this.isOver ? ["", ""] : ["?", "chosen"], ["", this.isOver ? "" : "open"]];
    column(...(this.isHidden ? [chosen, open] : [open, chosen]));
    for (let back = 1; back <= Math.min(moves.length, TAPE_ROUNDS); back++) {
      const [move, guess = ""] = [moves.at(-back), guesses.at(-back)];
      column([move, move], [guess, guess === move ? guess : guess && "missed"]);
    }
    const latest = [...moves.slice(-8)].map(sideName).join(", ") || "none yet";
    this.tape.parentElement.ariaLabel = `The latest moves, oldest first: ${latest}.`;
  }

  drawPictures() {
    const { game, isOver } = this;
    const courses = game.courses(isOver);
    drawScore(this.chart.svg, courses, game.goal);
    this.chart.caption.replaceChildren();
    const keys = [
      ...courses.map(({ name }, index) => [name, index ? "other" : "own"]),
      ["Luck alone is in this band about 95% of the time", "band"],
    ];
    for (const [textContent, className] of keys) make("span", this.chart.caption, { textContent, className });
    drawTree(this.fitted.svg, game.fittedLeaves());
    if (!(game instanceof HiddenGame)) return;
    if (isOver) drawTree(this.truth.svg, game.trueLeaves());
    else drawSecret(this.truth.svg);
  }
}

/** @param {Mounting<Data, { board: Board }>} mounting */
export default function ({ parentElement, data, setTriggerValue }) {
  if (!parentElement.board?.root.isConnected) parentElement.board = new Board(parentElement, data);
  parentElement.board.openAsCorpus = (moves) => setTriggerValue("moves", moves);
}
