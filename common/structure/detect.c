#include "common/structure/blocks.h"
void blocks_detect(const Program *program, int wanted, Blocks *blocks){(void)program;(void)wanted;(void)blocks;}
