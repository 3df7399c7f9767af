// The consent form keeps its first ticket through Back and a reload, even without cookies.
// The server knows by the ticket that someone who agrees twice is one participant.

const ticket = document.querySelector("input[name=ticket]");
if (ticket instanceof HTMLInputElement) {
  ticket.value = history.state?.ticket ?? ticket.value;
  history.replaceState({ ticket: ticket.value }, "");
}
