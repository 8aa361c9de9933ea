import assert from "node:assert/strict";
import { test } from "node:test";
import { lab, modelText, settled, showsDecay, SPRING, studyIn, view } from "./harness.mjs";

const the = lab();

/** Each is x = exp(-k t). */
const ODE = "# decay.ode\n# A decay\npar K=0.5\nx'=-k*x\ninit x=1\n@ total=4\ndone\n";
const sbml = ({ title = "A decay", notes = "", others = "" } = {}) => `<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"><model name="${title}">
<notes><p xmlns="http://www.w3.org/1999/xhtml">${notes}</p></notes>
<listOfCompartments><compartment id="cell" size="1"/></listOfCompartments>
<listOfSpecies><species id="x" name="Glucose" compartment="cell" initialConcentration="1"/>${others}</listOfSpecies>
<listOfParameters><parameter id="k" name="Uptake" value="0.5"/></listOfParameters>
<listOfReactions><reaction id="use"><listOfReactants><speciesReference species="x"/></listOfReactants><kineticLaw>
<math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k</ci><ci>x</ci></apply></math>
</kineticLaw></reaction></listOfReactions></model></sbml>`;

async function drop(page, name, text) {
  const dataTransfer = await page.evaluateHandle(([name, text]) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], name));
    return transfer;
  }, [name, text]);
  await page.dispatchEvent("body", "drop", { dataTransfer });
}

async function paste(page, text) {
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await page.getByLabel("Model text").press("ControlOrMeta+v");
}

async function opened(page, title = "A decay") {
  await page.getByRole("heading", { name: title }).waitFor();
  await settled(page);
}

for (const [name, text] of [["decay.ode", ODE], ["decay.xml", sbml()]]) {
  test(`${name} is dropped, a slider moves, and the link opens it again`, async () => {
    const page = await the.open(SPRING);
    await drop(page, name, text);
    await opened(page);
    await page.getByLabel("Value of t end").fill("4");
    await showsDecay(page, 0.5);
    await page.getByRole("slider", { name: "k", exact: true }).press("End");
    await showsDecay(page, 1);
    await page.waitForURL((url) => /^k = 1\b/m.test(studyIn(url.href).model));

    const again = await the.open(new URL(page.url()).hash);
    await opened(again);
    await showsDecay(again, 1);
  });
}

test("a pasted file opens, and other text is only pasted", async () => {
  const page = await the.open(SPRING);
  await paste(page, "# one\n# two\n");
  assert.equal((await modelText(page)).replace("# one\n# two\n", ""), SPRING);
  assert.match(await modelText(page), /# one/);
  await paste(page, ODE);
  await opened(page);
  await showsDecay(page, 0.5);
  await paste(page, sbml({ title: "Pasted SBML" }));
  await opened(page, "Pasted SBML");
});

test("a refused file is named with its line, and the model stays", async () => {
  const page = await the.open(SPRING);
  await drop(page, "noisy.ode", ODE.replace("k*x", "ran(1)"));
  await page.getByText("noisy.ode, line 4: `ran` is random noise").waitFor();
  await drop(page, "half.txt", sbml().slice(0, 400));
  await page.getByText(/half.txt, line \d+: The file is cut off/).waitFor();
  await paste(page, ODE.replace("par", "wiener"));
  await page.getByText("The pasted text, line 3: `wiener` is noise").waitFor();
  assert.equal(await modelText(page), SPRING);
});

test("the deepest XML that is allowed fits the page's stack", async () => {
  const page = await the.open(SPRING);
  await drop(page, "deep.xml", sbml().replace("<ci>k</ci>", `${"<apply><plus/>".repeat(990)}<ci>k</ci>${"</apply>".repeat(990)}`));
  await opened(page);
});

test("a file's words stay text, and the searches find its names", async () => {
  const page = await the.open(SPRING);
  const markup = "&lt;img src=x onerror=alert(1)&gt; [go](https://example.org)";
  const species = (_, k) => `<species id="s${k}" name="Kind ${k} ${markup}" compartment="cell" initialAmount="1"/>`;
  await drop(page, "many.xml", sbml({ title: `Many ${markup}`, notes: markup, others: Array.from({ length: 100 }, species).join("") }));
  await opened(page, "Many <img");
  assert.match(await page.locator("#note").textContent(), /^<img src=x onerror=alert\(1\)> \[go\]\(https/);
  assert.deepEqual(await view(page).locator(".chips span").allTextContents(), ["x: Glucose"]);
  await view(page).locator(".finder").fill("kind 73");
  await view(page).getByText("s73: Kind 73 <img").waitFor();
  assert.equal(await page.locator("#heading img, #note a, .chips img").count(), 0);
  await page.locator("#slider-finder input").fill("uptake");
  await page.locator("#slider-finder").getByText(/^1 of/).waitFor();
  await page.getByLabel("Value of k", { exact: true }).waitFor();
});
