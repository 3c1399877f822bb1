import { button, field } from "../editor/support.js";
import { picture, SITE } from "./support.js";

/** Writes a newsletter on a blank page, by keys and clicks alone. Each of its images comes in another way. */
export async function writeNewsletter({
  page,
  body,
  type,
  press,
  click,
  slash,
  toEnd,
  paste,
  drop,
  choose,
  uploaded,
}) {
  await type("# The spring harvest is in\n");
  await choose(await picture(page, "hills.png", 1200, 520, 28));
  await uploaded(1);
  await type(
    "Hi {{name|there}}, three new lots left the roaster this week. They are **bright, sweet** and ==only here until May==.\n",
  );

  await slash("2 col");
  await paste([await picture(page, "huila.png", 600, 400, 150)]);
  await uploaded(2);
  await type("### Huila, Colombia\nRed plum and cane sugar, from a farm at 1,750 metres.");
  await drop(
    body.locator(".node-column").last().locator("p"),
    await picture(page, "guji.png", 600, 400, 260),
  );
  await uploaded(3);
  await type("### Guji, Ethiopia\nJasmine and peach, dried slowly on raised beds.");
  await toEnd();

  await type("## Your next box\n");
  await slash("repeat");
  await page.waitForFunction(() => document.activeElement.ariaLabel === "List variable");
  await type("bags\n");
  await press("Control+b");
  await type("{{item.name}}");
  await press("Control+b");
  await type(" for {{item.price}}");
  await toEnd();

  await slash("show if");
  await page.waitForFunction(() => document.activeElement.ariaLabel === "Variable to test");
  await type("coupon\n> As a thank-you, the code {{cou\n takes a fifth off.");
  await toEnd();

  await slash("button");
  await type("Change my box");
  await field(page, "Button address").fill(`${SITE}/boxes/{{boxId}}?from=mail`);
  await press("Enter");
  await toEnd();
  await type("---Brewing at home? Read our guide");
  await press("Control+Shift+ArrowLeft");
  await button(page, "Link").click();
  await type("acme.dev/guide\n.");

  for (const [index, alt] of ["Hills at dawn", "The Huila farm", "The Guji highlands"].entries()) {
    await click(body.locator("[data-image] img").nth(index), { position: { x: 10, y: 10 } });
    await field(page, "Alt text").fill(alt);
  }
  await field(page, "Subject").fill("Spring coffees for box {{boxId}}");
  await field(page, "Preview text").fill("Three new lots, {{name|friend}}");
}
