import { join } from "node:path";
import { expect, test } from "vitest";
import { tempDir } from "../../../tests/support/cli.js";
import { goStem } from "./index.js";
import { exportedName, fieldNames, GENERATED, packageName } from "./names.js";

test.each([
  ["name", "Name"],
  ["reset-url", "ResetURL"],
  ["userId", "UserID"],
  ["api_key", "APIKey"],
  ["identity", "Identity"],
  ["auth/otp2Html", "AuthOtp2HTML"],
  ["émail", "Émail"],
  ["2fa", "X2fa"],
  ["名前", "X名前"],
  ["$", "X"],
])("%s is exported as %s", (name, expected) => {
  expect(exportedName(name, "X")).toBe(expected);
});

test("fields that would share a name are numbered", () => {
  const fields = new Map(["user_id", "userId", "userID2"].map((name) => [name, {}]));
  expect([...fieldNames({ fields }).values()]).toEqual(["UserID", "UserID2", "UserID22"]);
});

test("a file's name has no folder, and no ending that Go gives a meaning to", () => {
  expect(["auth/reset", "smoke_test", "_install_linux"].map(goStem)).toEqual([
    "auth-reset",
    "smoke-test",
    "install-linux",
  ]);
});

test("a package is named for its folder, unless Go rejects that name", () => {
  const root = tempDir();
  expect(packageName(join(root, "Mail-Templates"))).toBe("mailtemplates");
  for (const folder of ["type", "main", "2024"])
    expect(() => packageName(join(root, folder))).toThrow(`A Go package can't be named "${folder}".`);
});

test("the user's own package name wins over the folder, tests, ignored files and our earlier files", () => {
  const root = tempDir({
    "go/a.go": `${GENERATED}\n\npackage earlier\n`,
    "go/b_test.go": "package notify_test\n",
    "go/c.go": "//go:build ignore\n\npackage main\n",
    "go/d.go": "// Package notify sends mail.\npackage notify\n",
  });
  expect(packageName(join(root, "go"))).toBe("notify");
});
