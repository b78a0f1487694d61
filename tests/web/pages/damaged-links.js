import { heading, press } from "./visitor.js";

export function testDamagedLinks(test, world) {
  async function paste(t, text) {
    const page = await world.visit(t, world.site.url);
    await page.getByLabel("Paste a link").fill(text);
    await press(page, "Open the link");
    return page;
  }

  test("a damaged link opens from the address bar and when pasted, and a cut one is not called used", async (t) => {
    const { url } = await world.link({ near: "1 NEAR" });
    const offers = async (page) => {
      await heading(page, "You have a gift");
      await page.goto("about:blank");
    };
    await offers(await world.visit(t, `${url.slice(0, -20)}=\n> ${url.slice(-20)}).`));
    await offers(await paste(t, `<https://filter.example/?url=${encodeURIComponent(url)}&data=1>`));

    const cut = url.replace(/(\w{43})\w+$/, (_, start) => `z${start.slice(1)}`);
    for (const open of [world.visit, paste]) {
      const page = await open(t, cut);
      t.regex(await page.getByRole("heading", { level: 1, name: /used|cut short/ }).innerText(), /cut short/);
    }
  });
}
