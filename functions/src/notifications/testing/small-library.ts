const matrixOf = (row) => `#id,#action,firstArg,secondArg\nT1,test case start\n,${row}\n,test case end`;

const FILES = {
  "night.csv": `item,name,path,execute_on_failed
Executor List,,,
Executor,hosted,localhost,
Script List,smoke,,
Script,,good.csv,
Script,,bad.csv,send_email`,
  "good.csv": matrixOf("Compare,1,1"),
  "bad.csv": matrixOf("Compare,1,2"),
};

/** Stores `night`, whose first script passes, and whose second fails and asks for a mail. */
export async function storeLibrary(user) {
  const files = await Promise.all(Object.entries(FILES).map(([name, text]) => user.upload(name, text)));
  return user.post("/libraries", { files, csvPath: "night.csv" });
}
