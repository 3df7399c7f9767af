// A room's waiting page. Asking first means that a server that is down leaves the page standing.

setInterval(async () => {
  try {
    const reply = await fetch(location.href);
    if (reply.status < 500 && !(await reply.text()).includes('id="waiting"')) location.reload();
  } catch {
    // The next try may get through.
  }
}, 2000);
