// Elements and words for the dendrogram.
function shape(tag, parent, attributes = {}, text = "") {
  const element = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  set(element, attributes).textContent = text;
  return element;
}

function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

function button(element, label, action) {
  actAsButton(element, label, action);
  shape("title", element, {}, label);
  return element;
}

const number = (value) => value.toLocaleString("en", { maximumSignificantDigits: 3 });
const plural = (count, one, many) => `${count.toLocaleString("en")} ${count === 1 ? one : many}`;
const shorten = (text, most) => ([...text].length > most ? `${[...text].slice(0, most - 1).join("")}…` : text);
// A long past keeps its latest symbols, which matter most.
const ending = (text, most) => ([...text].length > most ? `…${[...text].slice(1 - most).join("")}` : text);
