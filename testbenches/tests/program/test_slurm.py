"""scripts/slurm-sweep, against a real one-node Slurm in a scratch folder, on loopback."""

import getpass
import os
import socket
import subprocess
import time

from harness import PROGRAM, REFERENCE, ROOT, ProgramTest, sets

CONFIGURATION = """
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0
NodeName=node NodeHostname={host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=node Default=YES State=UP
"""


def free_ports(count):
    listeners = [socket.create_server(("127.0.0.1", 0)) for _ in range(count)]
    ports = [listener.getsockname()[1] for listener in listeners]
    for listener in listeners:
        listener.close()
    return ports


class Slurm(ProgramTest):
    def daemon(self, name, *options):
        with open(self.folder / f"{name}.log", "w") as log:
            process = subprocess.Popen([f"/usr/sbin/{name}", *options], env=self.environment,
                                       stdout=log, stderr=log, cwd=self.folder)
        self.addCleanup(process.wait)
        self.addCleanup(process.terminate)

    def wait_until(self, is_ready):
        deadline = time.monotonic() + 60
        while not is_ready():
            if time.monotonic() > deadline:
                self.fail("".join(log.read_text() for log in self.folder.glob("*.log")))
            time.sleep(0.1)

    def setUp(self):
        super().setUp()
        folder = self.folder
        configuration = self.write("slurm.conf", CONFIGURATION.format(
            host=socket.gethostname().split(".")[0], ports=free_ports(2), user=getpass.getuser(),
            folder=folder))
        self.environment = {**os.environ, "SLURM_CONF": str(configuration),
                            "PWMSTAGE": str(PROGRAM)}
        folder.chmod(0o755)
        (folder / "munge.key").write_bytes(os.urandom(128))
        (folder / "munge.key").chmod(0o600)
        self.daemon("munged", "--foreground", *(
            f"--{option}={folder}/munge.{ending}" for option, ending in (
                ("socket", "socket"), ("key-file", "key"),
                ("pid-file", "pid"), ("seed-file", "seed"))))
        self.wait_until((folder / "munge.socket").exists)
        self.daemon("slurmctld", "-D")
        self.daemon("slurmd", "-D", "-N", "node")
        self.wait_until(lambda: self.slurm("sinfo", "-h", "-o", "%t").stdout.strip() == "idle")

    def slurm(self, *command):
        return subprocess.run([str(word) for word in command], env=self.environment, timeout=300,
                              cwd=self.folder, capture_output=True, text=True)

    def test_a_job_array_gives_the_same_file_as_one_machine(self):
        script = ROOT / "scripts" / "slurm-sweep"
        study = [REFERENCE / "dead-motoring.toml", "--vary", "drive.duty=0:1:11", "--vary",
                 "pwm.dead_time=500 ns,1 ms", *sets("name=it's $(touch x) `touch x`")]
        alone = self.pwmstage("sweep", *study, "--out", "alone.csv", status=1)
        done = self.slurm(script, 3, "100% shared.csv", "--time=5", "--", *study, "--jobs=1",
                          "--report", "a.html")
        self.assertEqual((done.returncode, done.stdout), (1, alone.stdout), done.stderr)
        self.assertEqual(self.rows("100% shared.csv"), self.rows("alone.csv"))
        self.assertEqual(len(list(self.folder.glob("*.shards/*.log"))), 3)
        self.assertNotIn("x", self.files())
        self.assertIn("a.html", self.files())

        for words, options in (("another study", sets("capacitor.esr=1m")),
                               ("--shard has no place", ["--shard", "1/2"])):
            done = self.slurm(script, 3, "100% shared.csv", "--", *study, *options)
            self.assertEqual(done.returncode, 2)
            self.assertIn(words, done.stderr)
            self.assertEqual(self.rows("100% shared.csv"), self.rows("alone.csv"))

        self.write("mine.csv", "precious")
        self.assertIn("--force", self.slurm(script, 3, "mine.csv", "--", *study).stderr)
        self.assertEqual((self.folder / "mine.csv").read_text(), "precious")

        done = self.slurm(script, 3, "b.csv", "--", study[0], "--vary", "drive.dutty=0,1")
        self.assertEqual(done.returncode, 2)
        self.assertIn("did you mean", done.stderr)
