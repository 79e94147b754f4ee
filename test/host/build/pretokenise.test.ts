import { pretokenise } from "../../../host/build/pretokenise";

test.each([
  ["x=a+ +b", "x=a+(+b)"],
  ["x=a- -b*c", "x=a-(-b)*c"],
  ["x=a- - -b", "x=a-(-(-b))"],
  ["x=a+-b", "x=a+-b"],
])("the signs of %s stay apart", (code, stored) => {
  expect(pretokenise(code).trim()).toBe(stored);
});
