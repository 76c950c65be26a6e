const { parentPort, workerData } = require("node:worker_threads");

require("./load.cjs")
  .loadWorker()
  .then(({ work }) => work(workerData, parentPort));
