import assert from "node:assert/strict";
import { test } from "node:test";
import { followTutorial } from "../../scripts/tutorial.mjs";
import { findings, lab, near, studyIn, summary } from "./harness.mjs";

const { open } = lab();

test("the tutorial leads from a bare equation to a checked answer in a course page", async () => {
  const page = await open();
  const checks = {
    field: async () => assert.match(await summary(page), /^Slope field of y against t/),
    // 20 + 70 exp(-0.2 t) = 50.
    answer: async () => near(Number((await findings(page)).match(/t = ([\d.]+\d)/)[1]), 5 * Math.log(7 / 3), 1e-4),
    async exercise(frame) {
      assert.equal(studyIn(await frame.getAttribute("src")).title, "Cooling coffee");
      assert.equal(await frame.contentFrame().locator(".question").getAttribute("data-verdict"), "correct");
      const overflow = await frame.contentFrame().locator("html").evaluate((root) => root.scrollHeight - root.clientHeight);
      assert.equal(overflow, 0, "the snippet's height holds all of it");
    },
  };
  await followTutorial(page, (name, shown) => checks[name](shown));
});
