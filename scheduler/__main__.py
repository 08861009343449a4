from scheduler.runtime.cli import main

main()
