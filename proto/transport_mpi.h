/* The transport over MPI, and what a launcher such as mpirun or srun says about this process. */
#pragma once

#include "proto/transport.h"

/* Whether one started this process. */
bool mpi_was_launched(void);
/* This process's rank, and the count of processes; 0 without a launcher. Open MPI, finding itself
 * alone, sets a launcher's variables of its own. So these hold only before it starts. */
int mpi_launched_rank(void);
int mpi_launched_size(void);

/* For the launcher's world. It starts MPI, and ends it when it closes. */
Transport mpi_transport_start(void);
/* Over a duplicate of the caller's MPI_Comm, given by its address. */
bool mpi_transport_adopt(const void *communicator, Transport *transport, Error *error);
