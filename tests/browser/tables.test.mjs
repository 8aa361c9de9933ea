import assert from "node:assert/strict";
import { test } from "node:test";
import { holds, isDrawn, lab, modelText, settled } from "./harness.mjs";

const the = lab();
const MODEL = "x' = -x\nx(0) = 1\nt = 0..4";

async function drop(page, buffer, name) {
  const dataTransfer = await page.evaluateHandle(([bytes, name]) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([new Uint8Array(bytes)], name));
    return transfer;
  }, [[...buffer], name]);
  await page.locator("#stage").dispatchEvent("drop", { dataTransfer });
}

/** Pastes at a place in the model's text, and says whether the browser is left to insert it. */
const paste = (page, text, place) =>
  page.getByLabel("Model text").evaluate((area, [text, place]) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    area.setSelectionRange(place, place);
    return area.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, [text, place]);

test("a dropped CSV in any encoding joins the model as points, and one undo takes it away", async () => {
  const page = await the.open(MODEL);
  const csv = "Größe über Zeit\r\nt (s);x (µm)\r\n1;0,75\r\n2;\r\n3;0,5\r\n";
  for (const [encoding, mark] of [["utf8", "\ufeff"], ["utf16le", "\ufeff"], ["latin1", ""]]) {
    await drop(page, Buffer.from(mark + csv, encoding), "run 1.csv");
    await holds(page, `${MODEL}\n\ntable run_1\n t  x     # t (s), x (µm)\n 1  0.75\n 2  -\n 3  0.5\nend`);
    await settled(page);
    // A point is a ring, which is drawn beside its centre.
    const ring = await Promise.all([0.004, 0.006, 0.008, 0.01, 0.012].map((above) => isDrawn(page, 3, 0.5 + above)));
    assert.ok(ring.includes(true));
    await page.locator("#undo").click();
    await holds(page, MODEL);
  }
});

test("pasted cells become a table or more rows of one, and a doubt changes nothing", async () => {
  const page = await the.open(MODEL);
  assert.equal(await paste(page, "t\tx\n0\t1,234\n1\t2", 3), false);
  await page.getByText("In line 2, “1,234” may be a decimal or have thousands").waitFor();
  assert.equal(await modelText(page), MODEL);

  await paste(page, "t\tx\n0\t1\n1\t2\n", 3);
  const added = `${MODEL}\n\ntable data\n t  x\n 0  1\n 1  2\nend`;
  await holds(page, added);
  assert.equal(await paste(page, "2\t3\n3\t4\n", added.length - "end".length), true);
  assert.equal(await modelText(page), added);
});
