// A room's waiting page. It reloads only once the server answers, so an outage leaves it intact.

setInterval(async () => {
  try {
    const reply = await fetch(location.href);
    if (reply.status < 500 && !(await reply.text()).includes('id="waiting"')) location.reload();
  } catch {
    // The next try may get through.
  }
}, 2000);
