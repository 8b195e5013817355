// Comes before every component's own scripts.
function make(tag, parent, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

// An SVG shape that the mouse, the keyboard and a screen reader all take for a button.
function actAsButton(element, label, action, onClick = action) {
  element.setAttribute("role", "button");
  element.setAttribute("aria-label", label);
  element.setAttribute("tabindex", 0);
  element.onclick = onClick;
  element.onkeydown = (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    action();
  };
}
